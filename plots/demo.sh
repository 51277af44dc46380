#!/bin/sh
# Two discrete models of one delay loop. Run it from the project's root, or as `make demo`.
set -eu

model=transfer-functions/delay-loop.tf
step=1.5
folder=${PLOTS:-plots}

# Shows a command, then runs it. Status 1 is a verdict, not a failure.
show() {
    printf '\n%s\n$ bilin' "$1"
    shift
    printf ' %s' "$@"
    printf '\n'
    "${BILIN:-build/bilin}" "$@" || [ $? = 1 ]
}

# The step is coarse on purpose, so the notes that advise a finer one are shown only with an error.
draw() {
    command=$1
    shift
    if ! notes=$("${BILIN:-build/bilin}" "$command" $model --dt continuous,$step --delay laguerre,shift "$@" \
        --title 'an oscillator in a loop with a 3 s delay' --plot "$folder/demo-$command.png" -o /dev/null 2>&1); then
        echo "$notes" >&2
        exit 1
    fi
}

echo 'The loop is feedback(0.39*exp(-3*s)/(s^2 + 0.3*s + 1)).'
show "Tustin's method makes the oscillator a recursion:" c2d $model --of P --dt $step
show 'With the same map in the delay (the Laguerre model), the closed loop is a convolution:' \
    c2d $model --dt $step --terms 6
show 'The continuous loop:' stability $model
show 'Its Laguerre model:' stability $model --dt $step
show 'The same loop with the delay as a shift of two samples:' stability $model --dt $step --delay shift

draw step --time 150
draw nyquist
printf '\nDrew %s/demo-step.png and %s/demo-nyquist.png.\n' "$folder" "$folder"
