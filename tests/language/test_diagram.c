/* Block diagrams, functions of signals, and sampled blocks. */
#include "networks.h"
#include "support/scratch.h"

/* The first output of a network with no blocks and no loops, when its input and the time are both x. */
static void computes(const char *text, double x, double wanted) {
    Trial trial = {.text = text};
    const Network *network = build(&trial);
    double *values = NEW(&trial.scope, double, network->signals.count);
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        double operands[MOST_OPERANDS] = {0}, slopes[MOST_OPERANDS], sum = equation->constant;
        for (size_t k = 1; k < equation->count; k++) {
            const Term term = equation->terms[k];
            sum += operands[(k - 1) % MOST_OPERANDS] =
                term.coefficient * (term.signal == NO_SIGNAL ? 1 : values[term.signal]);
        }
        values[equation->terms[0].signal] = equation->kind == EQUATION_OPERATION
                                                ? equation->operation->apply(equation->operation, operands, slopes)
                                            : equation->kind == EQUATION_LINEAR ? sum
                                                                                : x;
    }
    const Reading reading = {.value = values[network->outputs.items[0].signal]};
    scope_close(&trial.scope);
    assert_value(text, &reading, wanted);
}

static void diagrams_have_their_transfer_functions(void **state) {
    (void)state;
    const double complex loop = (2 + 1 / s) * cexp(-0.5 * s) / (s + 1);
    gives("input r; e = r - y; u = pid(2, 1)*e; y = exp(-0.5*s)/(s+1)*u; output y, u", loop / (1 + loop));
    gives("output y; y = P*u; u = C(r - y); C = 2 + 1/s; P = delay(0.5)/(s+1); input r", loop / (1 + loop));
    gives("input r; y = 50*(r - y) + 1/(s+1)*r", (50 + 1 / (s + 1)) / 51);
    gives("input U; Y(s) = -G(s)*U(s); G(s) = 1/sqrt(s)", -1 / csqrt(s));
    gives("input u; a = u/s; b = a; y = 3*b - a", 2 / s);
    gives("input u, d; output 2*u - d", 2);
    gives("input u; output y = u/s", 1 / s);
    gives("input u; y = u/s; K = 3", 1 / s);
    gives("input u; G = 1/((s+1+2j)(s+1-2j)); y = G*u", 1 / (s * s + 2 * s + 5));
}

static void a_number_in_a_sum_is_a_step(void **state) {
    (void)state;
    gives("y = 1/(s+1)*(1 - y)", 1 / (s * (s + 2)));
    gives("y = (t + 2)/(s+1)", (1 / (s * s) + 2 / s) / (s + 1));
}

static void names_keep_their_own_meanings(void **state) {
    (void)state;
    reads("t = 2; 1/(t*s + 1)", 1 / (2 * s + 1));
    reads("input = 2; output = 3; end = 4; var = 1; part = 5; use = 6; input*output*var/(s + end) + part - use",
          6 / (s + 4) - 1);
    reads("input u; G = 1/s; y = G*u; G", 1 / s);
}

static void a_block_is_never_split_or_aliased(void **state) {
    (void)state;
    assert_int_equal(count_equations("input r, d; y = 2/(s+1)*delay(1)*(r - d - y)/s", EQUATION_BLOCK), 1);
    assert_int_equal(count_equations("input r, d; y = 2/(s+1)*(r - 2*(d + y))", EQUATION_LINEAR), 1);
    assert_int_equal(count_equations("input r; u = sat(3*r, -1, 1); y = -1/s*u", EQUATION_LINEAR), 0);
}

static void choices_apply_to_diagrams(void **state) {
    (void)state;
    static const char text[] = "input r; K = 2; d = 0*r; G = 1/(s+1); u = K*(r - y); y = G*u + G*d; output y";
    trial_gives(&(Trial){text, .setting = "K=3"}, 3 / (s + 4));
    trial_gives(&(Trial){text, .setting = "d=5"}, (2 + 5 / s) / (s + 3));
    trial_gives(&(Trial){text, .of = "r - y"}, (s + 1) / (s + 3));
    trial_gives(&(Trial){text, .parameter = "K", .value = 4}, 4 / (s + 5));
    trial_gives(&(Trial){text, .parameter = "d", .value = 5}, (2 + 5 / s) / (s + 3));
    trial_gives(&(Trial){"input u; y = (u - y)/(s + 1 + delay(1))/(s + a)", .parameter = "a", .value = 2},
                1 / (1 + (s + 1 + cexp(-s)) * (s + 2)));
    assert_says(read_source(text, false, &(bilin_choices){(const char *[]){"r=1"}, 1, .of = NULL}).report.error,
                "r is an input");
}

static void functions_of_signals_are_memoryless(void **state) {
    (void)state;
    computes("input x; y = 3*x*sin(2*x)/(1 + x)/x^2", 0.7, 3 * sin(1.4) / 1.7 / 0.7);
    computes("input x; y = e^(-x) + 2^x - 4/x + x^-2", 0.5, exp(-0.5) + sqrt(2) - 8 + 4);
    computes("input x; y = sat(4*x, -1, 1.5) + deadzone(x, 0.2) + abs(1 - 3*x)", 0.5, 1.5 + 0.3 + 0.5);
    computes("y = max(1, t, 2*t, 3) - min(t, 5) + step(t - 1) + arctan(t)", 2, 4 - 2 + 1 + atan(2));
}

static void a_table_is_a_spline_that_holds_its_ends(void **state) {
    (void)state;
    scratch_write_text("bump.csv", "x,y\n0,1\n1,2\n2,1\n");
    static const char text[] = "input x; y = table(\"bump.csv\", x)";
    computes(text, 0.5, 1 + 1.5 * 0.5 - 0.5 * 0.125); /* the natural spline is 1 + 1.5 x - 0.5 x^3 up to 1 */
    computes(text, -3, 1);
    computes(text, 2, 1);
    scratch_write_text("line.csv", "4;1\n0;9\n");
    computes("input x; y = table(\"line.csv\", x)", 1, 7);
    reads("table(\"line.csv\", 5)/s", 1 / s);
    scratch_write_text("twice.csv", "0,1\n1,2\n1,3\n");
    refuses("y = table(\"twice.csv\", t)", "twice.csv:3: x is 1 after 1");
    refuses("y = table(t, t)", "name of a file");
}

static void doubtful_diagrams_are_refused_with_the_mend(void **state) {
    (void)state;
    refuses("input r; y = r(t-1)", "model:1:14: the signal r cannot be called");
    refuses("input r; y = r + 1/(s+1)", "model:1:18: a transfer function cannot be added to a signal");
    refuses("input a, b; y = a*b/(s+1)", "G*(x*y) or (G*x)*y");
    refuses("input a; y = 1/(s+1)/a", "cannot be divided by a signal");
    refuses("input u; y = 1/(s+1)u", ".../((s + 1)*u) or .../(s + 1)*u");
    refuses("input u; y = 1/(s+1) u", "1/((s + 1)*u) or 1/(s + 1)*u");
    refuses("input u; y = exp(-s*u)", "a delay cannot depend on a signal");
    refuses("input u; y = delay(u)", "cannot be signals");
    refuses("input u; y = sat(u, 1, -1)", "low limit is above");
    refuses("input u; y(t) = u", "write y = ...");
    refuses("input speed; y = sped/s", "did you mean speed?");
    refuses("input u; u = 1", "already an input");
    refuses("input u v", "comma");
    refuses("input u; y = u; output y u", "comma");
    refuses("input u", "no output");
    refuses("G = 1/s; output G", "G is a transfer function");
    refuses("1/(t*s + 1)", "t is the time");
}

static void a_circle_with_no_signal_is_refused(void **state) {
    (void)state;
    refuses("a = b; b = a", "circular (a -> b -> a)");
    refuses("input u; K = 2*K + 1; y = K*u", "circular (K -> K)");
    refuses("G = G/(s+1)", "circular");
    refuses("T = 1/s/(1 + T)", "circular");
    refuses("G = 1 + 1/s + G", "circular");
}

static void sampled_blocks_join_transfer_functions(void **state) {
    (void)state;
    const double complex digital = (2 + 1 / s) * cexp(-0.1 * s), loop = digital / (s + 1);
    gives("feedback(sampled(2 + 1/s, 0.1)/(s+1))", loop / (1 + loop));
    gives("C = sampled(pid(2, 1), 0.1); P = 1/(s+1); P*C/(1 + C*P)", loop / (1 + loop));
    gives("L = sampled(2 + 1/s, 0.1)/(s+1); L/(1 - L)", loop / (1 - loop));
    gives("L = sampled(2 + 1/s, 0.1)/(s+1); 3/(1 + L)", 3 / (1 + loop));
    gives("feedback(1/s, sampled(2 + 1/s, 0.1), +1)", 1 / (s - digital));
    gives("1/s - sampled(2 + 1/s, 0.1)", 1 / s - digital);
    gives("input r; u = -sampled(2 + 1/s, 0.1)*(y - r); y = u/(s+1)", loop / (1 + loop));
    trial_gives(&(Trial){"sampled(3, Ts)/s", .parameter = "Ts", .value = 0.5}, 3 * cexp(-0.5 * s) / s);
    refuses("1/sampled(1, 0.1)", "feedback(G, H)");
    refuses("sampled(1, 0)", "must be positive");
    refuses("sqrt(sampled(1, 1))", "a sampled block");
}

static void the_sampler_comes_first_whatever_the_order(void **state) {
    (void)state;
    static const char *const texts[] = {"feedback(sampled(2, 0.1)*delay(1)/s)", "feedback(delay(1)/s*sampled(2, 0.1))"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Trial trial = {.text = texts[i]};
        const Network *network = build(&trial);
        const Equation *sampler = &network->equations.items[1], *plant = sampler + 1;
        assert_true(network->transfer);
        assert_int_equal(sampler->kind, EQUATION_SAMPLED);
        assert_int_equal(1 + sampler->terms[1].signal, network->literal_cut);
        assert_int_equal(plant->terms[1].signal, sampler->terms[0].signal);
        assert_true(plant->form->delay == 1);
        scope_close(&trial.scope);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(diagrams_have_their_transfer_functions),
                                       cmocka_unit_test(a_number_in_a_sum_is_a_step),
                                       cmocka_unit_test(names_keep_their_own_meanings),
                                       cmocka_unit_test(a_block_is_never_split_or_aliased),
                                       cmocka_unit_test(choices_apply_to_diagrams),
                                       cmocka_unit_test(functions_of_signals_are_memoryless),
                                       cmocka_unit_test(a_table_is_a_spline_that_holds_its_ends),
                                       cmocka_unit_test(doubtful_diagrams_are_refused_with_the_mend),
                                       cmocka_unit_test(a_circle_with_no_signal_is_refused),
                                       cmocka_unit_test(sampled_blocks_join_transfer_functions),
                                       cmocka_unit_test(the_sampler_comes_first_whatever_the_order)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
