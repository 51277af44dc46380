#include "commands.h"
#include "response.h"

static ExitStatus run(const Arguments *arguments) {
    return respond_to(arguments, BILIN_STEP);
}

const Command step_command = {
    .name = "step",
    .summary = "The step response, with its rise time, overshoot and settling",
    .options = RESPONSE_OPTIONS,
    .examples = {"bilin step '1/(s^2+0.3s+1)'",
                 "bilin step 'feedback(K*exp(-s)/(s+1))' --set K=0.5,1,2 --plot gains.png",
                 "bilin step 'exp(-sqrt(s))' --at 0.1,1,10 --tol 1e-7"},
    .run = run,
};
