#include "support/command.h"

#include <stdio.h>

#define GROUNDED "use electrical; part G = ground() at gnd; "

static void refuses(const char *model, const char *words) {
    char line[512];
    snprintf(line, sizeof line, "bilin step \"%s\" --time 1", model);
    command_refuses(line, words);
}

static void a_loop_without_a_solution_is_named(void **state) {
    (void)state;
    refuses("input r; y = y + r", "loop through y has no solution");
    refuses("input r; a = 0.1*b + r; b = 10*a", "loop through a and b has no solution");
}

static void conflicting_parts_are_named(void **state) {
    (void)state;
    refuses(GROUNDED "part A = voltage(1) at n, gnd; part B = voltage(2) at n, gnd; output n.v", "part A and part B");
    refuses(GROUNDED "part A = current(1) at n, gnd; part B = current(2) at gnd, n; output n.v",
            "nothing determines n.v");
}

static void a_missing_ground_leaves_the_nodes_free(void **state) {
    (void)state;
    refuses("use electrical; part V = voltage(1) at a, b; part R = resistor(1) at a, b; output a.v",
            "a.v and b.v, since");
    refuses("use electrical; part V = voltage(1) at a, b; part R = resistor(1) at a, c; part D = diode(1e-9, 0.026) at "
            "c, b; output a.v",
            "ground missing");
}

static void equations_are_counted(void **state) {
    (void)state;
    refuses("var x, y; x' = -x; output y", "nothing determines y");
    refuses("var x; x' = -x; x' = 1", "more equations than unknowns");
    refuses("var x, y; x + y = 1; 2x + 2y = 3", "repeat or contradict");
}

static void an_index_of_three_is_refused(void **state) {
    (void)state;
    refuses("var x = 1, y = 0, F; x'' = -F*x; y'' = -F*y - 9.81; x^2 + y^2 = 1", "index of 3");
}

static void contradicting_initial_values_are_reported(void **state) {
    (void)state;
    refuses("var x = 1, y = 3; x' = -x; y = 2x", "y = 3 contradicts");
    refuses("var x = 1, i; i = x'; x = 2 + t", "x = 1 contradicts");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_loop_without_a_solution_is_named),
                                       cmocka_unit_test(conflicting_parts_are_named),
                                       cmocka_unit_test(a_missing_ground_leaves_the_nodes_free),
                                       cmocka_unit_test(equations_are_counted),
                                       cmocka_unit_test(an_index_of_three_is_refused),
                                       cmocka_unit_test(contradicting_initial_values_are_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
