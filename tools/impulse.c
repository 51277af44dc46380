#include "commands.h"
#include "response.h"

static ExitStatus run(const Arguments *arguments) {
    return respond_to(arguments, BILIN_IMPULSE);
}

const Command impulse_command = {
    .name = "impulse",
    .summary = "The impulse response",
    .options = RESPONSE_OPTIONS,
    .examples = {"bilin impulse 'exp(-sqrt(s))' --time 2",
                 "bilin impulse '1/(s+1)' --dt 0.1 --discrete -o samples.csv"},
    .run = run,
};
