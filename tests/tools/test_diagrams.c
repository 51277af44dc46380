/* Diagrams through the command: their flags, their outputs and their failures. */
#include "support/command.h"

#include <math.h>

#define TWO_INPUTS "'input a, b; y = 1/(s+1)*a; z = y + 2*b; output y, z'"

static void inputs_and_outputs_are_picked_by_name(void **state) {
    (void)state;
    const char *table = command_run(0, "bilin sim " TWO_INPUTS " --input b=t --input a=1 --at 2").out;
    command_says(table, "t,y,z\n");
    command_near(command_cell(table, 1, 2), 5 - exp(-2), 1e-3);
    command_near(command_cell(command_run(0, "bilin step " TWO_INPUTS " --from b --to z --at 2").out, 1, 1), 2, 1e-9);
    table =
        command_run(0, "printf 't,u\\n0,0\\n4,8\\n' > b.csv; bilin sim " TWO_INPUTS " --input b=b.csv --to z --at 1")
            .out;
    command_near(command_cell(table, 1, 1), 4, 1e-6);
    command_refuses("bilin sim " TWO_INPUTS " --input c=1", "it has a, b");
    command_refuses("bilin sim " TWO_INPUTS " --input a=1 --input a=2", "given twice");
    command_refuses("bilin sim " TWO_INPUTS, "--input");
}

static void a_failed_run_keeps_its_samples_and_exits_with_3(void **state) {
    (void)state;
    command_says(command_run(3, "bilin sim 'y = y^2 + t' --dt 0.1 --time 1 -o kept.csv").err,
                 "loop through y has no solution at t = 0.3");
    command_near(command_cell(command_run(0, "cat kept.csv").out, 3, 1), 0.5 - sqrt(0.05), 1e-9);
}

static void outputs_of_unlike_size_get_their_own_axes(void **state) {
    (void)state;
    const char *apart =
        command_run(0, "bilin step 'input u; a = u/(s+1); b = 300a; output a, b' --plot p.svg >p.csv && cat p.svg").out;
    command_says(apart, ">0.8<");
    command_says(apart, ">300<");
    const char *together =
        command_run(0, "bilin step 'input u; a = u/(s+1); b = 3a; output a, b' --plot p.svg >p.csv && cat p.svg").out;
    command_says(together, "Output per unit step");
}

static void stats_count_the_work(void **state) {
    (void)state;
    const Transcript run =
        command_run(0, "bilin sim 'y = sin(t) - y^3' --dt 0.1 --time 1 --solver broyden --stats --json");
    command_says(run.err, "iterations a step");
    command_near(command_json(run.out, "steps", 0), 11, 1);
    command_says(command_run(0, "bilin step '1/(s+1)' --method bdf --at 1").err, "bdf");
    command_refuses("bilin step 'exp(-s)/(s+1)' --method bdf", "lumped");
    command_refuses("bilin step 'feedback(sampled(1, 0.25)/s)' --dt 0.1", "must divide");
}

static void explain_prints_the_loops_and_draws_them(void **state) {
    (void)state;
    command_says(command_run(0, "bilin explain 'input r; e = r - y; y = 1/s*tanh(e); z = 2*y'").out,
                 "loop 1, nonlinear   e, y\n");
    command_says(command_run(0, "bilin explain 'input r; y = 1/s*(r - y)' --json").out, "\"tear\": [\"y\"]");
    command_says(command_run(0, "bilin explain 'input r; y = 1/s*(r - y)' --dot").out, "peripheries=2");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(inputs_and_outputs_are_picked_by_name),
                                       cmocka_unit_test(a_failed_run_keeps_its_samples_and_exits_with_3),
                                       cmocka_unit_test(stats_count_the_work),
                                       cmocka_unit_test(outputs_of_unlike_size_get_their_own_axes),
                                       cmocka_unit_test(explain_prints_the_loops_and_draws_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
