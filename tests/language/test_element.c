/* Equations, elements, parts and use. */
#include "base/text.h"
#include "networks.h"
#include "support/scratch.h"

#include <sys/stat.h>

#define CIRCUIT "use electrical; input u; part G = ground() at gnd\n"
#define DRIVEN CIRCUIT "part V = voltage(u) at a, gnd\n"
#define LAG                                                                                                            \
    "element lag(R, C = 2/R) with pin p, q, n\n part R1 = resistor(R) at p, m\n part R2 = resistor(0) at m, q\n"       \
    " part C1 = capacitor(C) at q, n\n drop = p.v - q.v\n tau = R*C\nend\n"

static void equations_are_read_as_written(void **state) {
    (void)state;
    gives("var x = 1, v; x' = v; 0 = v' + 0.1*v + x; output x", (s + 0.1) / (s * s + 0.1 * s + 1));
    gives("var x = 1, x' = 2; x'' = -x", (s + 2) / (s * s + 1));
    gives("input u; x = u - 2*x'; var x", 1 / (2 * s + 1));
    gives(DRIVEN
          "part R = resistor(1) at a, m; part F = resistor(3) at m, y; part A = opamp(10/s) at gnd, m, y; output y.v",
          -30 / (4 * s + 10));
    gives("input u; var a, b; (a + b)' = u; a = 3*b; y = b", 0.25 / s);
    gives("var x = 1; x' = -(exp(-s)*x)", 1 / (s + cexp(-s)));
    gives("var x; k = 2; x' = k' + 1", 1 / (s * s));
    trial_gives(&(Trial){"var x = 1; x' = -x", .setting = "x=3"}, 3 / (s + 1));
    trial_gives(&(Trial){"var x; x' = -x", .parameter = "x", .value = 4}, 4 / (s + 1));
    assert_int_equal(count_equations("var x, z; x' + 2*x' = (x + z)'; (x + z)' = x''", EQUATION_STATE), 3);
}

static void a_block_that_misses_an_initial_value_is_noted(void **state) {
    (void)state;
    network_remarks("var x = 2; x' = delay(1)*(1 - x)", "x starts at 2, but its delay sees zero");
    network_remarks("var x = 2; x' = -x; y = s*x", "s*x sees that as a jump");
    network_remarks("var x = 0; x' = delay(1)*(1 - x)", NULL);
}

static void circuits_have_their_transfer_functions(void **state) {
    (void)state;
    gives(DRIVEN
          "part R = resistor(0.3) at a, b; part L = inductor(1) at b, c; part C = capacitor(2) at c, gnd; y = c.v",
          1 / (2 * s * s + 0.6 * s + 1));
    gives(CIRCUIT "part I = current(u) at a, gnd; part W = impedance(20/sqrt(s)) at a, gnd; output W.p.v",
          20 / csqrt(s));
    gives(DRIVEN "R = 4; part R = resistor(R = R) at a, gnd; output V.p.i", -0.25);
    gives(CIRCUIT "part C = capacitor(2, 5) at e, gnd; part R = resistor(e^0) at e, gnd; output e.v", 5 / (s + 0.5));
    gives(CIRCUIT "part L = inductor(2, 3) at a, gnd; part R = resistor(1) at a, gnd; output L.p.i", 3 / (s + 0.5));
    gives(CIRCUIT "part V = voltage(2) at a, gnd; output a.v", 2 / s);
    gives(CIRCUIT "part I = current(u - 3*R.p.i) at a, gnd; part R = resistor(2) at a, gnd; output a.v", 0.5);
    trial_gives(&(Trial){CIRCUIT "part I = current(u) at a, gnd; part R = resistor(K + 1) at a, gnd; output a.v",
                         .parameter = "K", .value = 2},
                3);
}

static void elements_hold_parts_and_definitions(void **state) {
    (void)state;
    gives(DRIVEN LAG "part X = lag(3, 1) at a, b, gnd; output b.v", 1 / (3 * s + 1));
    gives(DRIVEN LAG "part X = lag(3) at a, b, gnd; output X.drop", 2 * s / (2 * s + 1));
    gives(DRIVEN LAG "part X = lag(C = 1, R = 3) at a, b, gnd; output X.C1.p.i + X.p.i", 2 * s / (3 * s + 1));
    gives(DRIVEN LAG "part X = lag(3, 1) at a, b, gnd; output X.m.v + X.tau + X.R", 1 / (3 * s + 1) + 6 / s);
    gives("input u; k = 3; element loop(r); y = k/s*(r - y); end; part A = loop(u); output A.y", 3 / (s + 3));
}

static void a_user_defines_a_domain(void **state) {
    (void)state;
    gives("connector face(across T, through Q)\nelement mass(C) with face f\n f.Q = C*f.T'\nend\n"
          "element leak(G) with face f\n f.Q = G*f.T\nend\nelement lamp(P) with face f\n f.Q = -P\nend\n"
          "part M = mass(4) at room\npart W = leak(2) at room\npart H = lamp(6) at room\ny = room.T",
          6 / s / (4 * s + 2));
    gives(DRIVEN
          "connector shaft(across w, through torque)\n"
          "element motor(k) with pin p, n, shaft f; p.v - n.v = p.i + k*f.w; p.i + n.i = 0; f.torque = -k*p.i; end\n"
          "element wheel(J) with shaft f; f.torque = J*f.w'; end\n"
          "part M = motor(2) at a, gnd, axle; part W = wheel(3) at axle; output axle.w",
          2 / (3 * s + 4));
    gives(DRIVEN "element resistor(G) with pin p, n; p.i = G*(p.v - n.v); p.i + n.i = 0; end\n"
                 "part R = resistor(4) at a, gnd; output R.p.i",
          4);
}

static void used_files_are_found_beside_their_user(void **state) {
    (void)state;
    assert_int_equal(mkdir("models", 0700), 0);
    scratch_write_text("models/lag.tf", "use electrical; use \"gain.tf\"\n" LAG);
    scratch_write_text("models/gain.tf", "K = 5");
    trial_gives(&(Trial){DRIVEN "use \"lag.tf\", \"./gain.tf\"; part X = lag(K, 1) at a, b, gnd; output b.v",
                         .path = "models/main.tf"},
                1 / (5 * s + 1));
    reads("use \"models/gain.tf\"; K/s", 5 / s);
    scratch_write_text("one.tf", "use \"two.tf\"");
    scratch_write_text("two.tf", "use \"./one.tf\"");
    refuses("use \"one.tf\"; 1", "two.tf:1:5: ./one.tf uses itself");
    fails("use \"none.tf\"; 1", BILIN_IO, "model:1:5: cannot open none.tf");
    refuses("use \"models/gain.tf\"; K = 1", "line 1 of models/gain.tf");
    refuses("use electric; 1", "use electrical");
}

static void a_loose_node_is_warned_of(void **state) {
    (void)state;
    network_remarks(DRIVEN "part R = resistor(1) at a, load; part C = capacitor(1) at laod, gnd; output load.v",
                    "only part C touches node laod, so nothing flows through that terminal; did you mean load?");
    network_remarks(DRIVEN "part R = resistor(1) at a, probe; output R.n.v", NULL);
}

static void bad_parts_are_refused_with_the_mend(void **state) {
    (void)state;
    refuses(DRIVEN "part R = resistr(1) at a, b", "model:3:10: unknown element resistr; did you mean resistor?");
    refuses("part R = resistor(1) at a, b", "use electrical");
    refuses(DRIVEN "part R = resistor(1, 2) at a, b", "takes 1 parameter, not 2; write resistor(R) at p, n");
    refuses(DRIVEN "part R = resistor() at a, b", "needs its parameter R");
    refuses(DRIVEN "part R = resistor(C = 1) at a, b", "no parameter C");
    refuses(DRIVEN "part R = resistor(1) at a", "needs 2 nodes");
    refuses(DRIVEN "part V = resistor(1) at a, b", "already a part V on line 2");
    refuses(DRIVEN "part D = diode(1, 0) at a, gnd; output a.v", "model:3:10: in part D: division by zero");
    refuses(DRIVEN "output a", "a is a node, not a signal; write one of its variables: a.v");
    refuses(DRIVEN "output a.i", "a flow belongs to a part's terminal");
    refuses(DRIVEN "output V.i", "that part has V.p.v, V.p.i");
    refuses(DRIVEN "output gdn.v", "did you mean gnd?");
    refuses(DRIVEN, "no output");
    refuses(DRIVEN "part R = resistor(4.7k) at a, gnd; output a.v", "prefix, write e3");
    refuses("var h = 1; dh/dt = -h", "write a derivative as h'");
    refuses(DRIVEN "connector face(across T, through Q); element wall with face f; f.T = 0; end; part W = wall at a",
            "node a joins unlike connectors: pin of part V and face of part W");
}

static void bad_elements_and_equations_are_refused(void **state) {
    (void)state;
    refuses("element a(); part B = b(); end; element b(); part A = a(); end; part X = a()", "element a holds itself");
    refuses("element a()\n var x", "model:1:9: element a is never closed");
    refuses("element a()\n var x\noutput x", "is its end missing?");
    refuses("element a() with pni p; end; use electrical; part A = a() at b", "did you mean pin?");
    refuses("element a(k, k); end", "k comes twice");
    refuses("element a(); y = x; end; part A = a()", "make it a parameter of a");
    refuses("connector c(v, i)", "across or through");
    refuses("input u; y' = u", "as in var y");
    refuses("var x; x' = 1; 2 = 1 + 1", "no unknown");
    refuses("var x = t; x' = 1", "not a signal");
    refuses("var x; x'(t) = 1", "cannot be called");
}

static void runaway_nesting_is_refused(void **state) {
    (void)state;
    Scope scope;
    if (SCOPE_ENTER(&scope, NULL) == 0) {
        Text wide = {.scope = &scope}, deep = {.scope = &scope};
        for (int i = 0; i < 60; i++)
            text_add(&wide, "element e%d(); part A = e%d(); part B = e%d(); end\n", i, i + 1, i + 1);
        fails(text_format(&scope, "%selement e60(); end; part X = e0()", text_string(&wide)), BILIN_LIMIT,
              "signals and parts");
        for (int i = 0; i < 300; i++)
            text_add(&deep, "element e%d(); part A = e%d(); end\n", i, i + 1);
        fails(text_format(&scope, "%selement e300(); end; part X = e0()", text_string(&deep)), BILIN_LIMIT, "nested");
    }
    assert_int_equal(scope_close(&scope), BILIN_OK);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(equations_are_read_as_written),
                                       cmocka_unit_test(a_block_that_misses_an_initial_value_is_noted),
                                       cmocka_unit_test(circuits_have_their_transfer_functions),
                                       cmocka_unit_test(elements_hold_parts_and_definitions),
                                       cmocka_unit_test(a_user_defines_a_domain),
                                       cmocka_unit_test(used_files_are_found_beside_their_user),
                                       cmocka_unit_test(a_loose_node_is_warned_of),
                                       cmocka_unit_test(bad_parts_are_refused_with_the_mend),
                                       cmocka_unit_test(bad_elements_and_equations_are_refused),
                                       cmocka_unit_test(runaway_nesting_is_refused)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
