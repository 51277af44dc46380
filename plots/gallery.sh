#!/bin/sh
# The pictures other than the demo's. Run it from the project's root, or as `make plots`.
set -eu

models=transfer-functions

draw() {
    picture=${PLOTS:-plots}/$1.png
    shift
    "${BILIN:-build/bilin}" "$@" --plot "$picture" -o /dev/null
    echo "Drew $picture."
}

draw step step $models/dead-time.tf --set lambda=1.5
draw nyquist nyquist $models/dead-time.tf
draw bode bode $models/quarter-car.tf --dt 0.02
draw stability-chart sweep $models/lathe-chatter.tf --vary speed=0.15:1.3:400 --vary depth=0.005:0.8:240
draw root-locus sweep $models/position-servo.tf --vary K=0.01:100:400:log --locus
draw anti-windup step $models/networks/anti-windup.tf --set Kb=0,2 --time 15
draw wood-berry step $models/networks/wood-berry.tf --time 100 --time-unit min --title 'the Wood-Berry column'
draw line step $models/networks/line-diode.tf --time 12 --time-unit ns --title 'a line into a diode'
draw methods methods
