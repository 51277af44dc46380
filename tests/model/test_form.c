/* Normal forms: their values, branches, series, asymptotes and enclosures. */
#include "model/asymptote.h"
#include "model/atom.h"
#include "model/enclosure.h"
#include "model/evaluate.h"
#include "model/formula.h"
#include "model/series.h"
#include "support/trial.h"

static double complex value_of(Algebra *algebra, const char *text, double complex s) {
    return evaluator_value(evaluator_new(algebra->scope, trial_form(algebra, text)), s);
}

/* An expression, and its value at one point by the C library. */
typedef struct Expression {
    const char *text;
    double complex value;
} Expression;

static Expression random_leaf(Scope *scope, Random *random, double complex s) {
    const double a = random_whole(random, 1, 12) / 4.0;
    const Expression leaves[] = {
        {"(s+a)", s + a},
        {"(1/(s^2+a*s+3))", 1 / (s * s + a * s + 3)},
        {"((s-a)^5/(s+a)^6)", cpow(s - a, 5) / cpow(s + a, 6)},
        {"exp(-a*s)", cexp(-a * s)},
        {"(s^(a/3))", cpow(s, a / 3)},
        {"exp(-a*sqrt(s))", cexp(-a * csqrt(s))},
        {"tanh(a*sqrt(s))", ctanh(a * csqrt(s))},
        {"sech(a*sqrt(s*(s+1)))", 1 / ccosh(a * csqrt(s) * csqrt(s + 1))},
        {"log(1+a/(s+1))", clog(1 + a / (s + 1))},
        {"atan(a/(s+1))", catan(a / (s + 1))},
        {"((a+sqrt(s))^0.7)", cpow(a + csqrt(s), 0.7)},
    };
    Expression leaf = leaves[random_whole(random, 0, COUNT_OF(leaves) - 1)];
    Text text = {.scope = scope};
    for (const char *c = leaf.text; *c != '\0'; c++)
        if (*c == 'a' && c[1] != 't' && c[1] != 'n')
            text_add(&text, "%g", a);
        else
            text_append(&text, c, 1);
    leaf.text = text_string(&text);
    return leaf;
}

static Expression random_expression(Scope *scope, Random *random, double complex s, int depth) {
    if (depth == 0)
        return random_leaf(scope, random, s);
    const Expression a = random_expression(scope, random, s, depth - 1);
    const Expression b = random_expression(scope, random, s, random_whole(random, 0, depth - 1));
    switch (random_whole(random, 0, 3)) {
    case 0:
        return (Expression){text_format(scope, "(%s+%s)", a.text, b.text), a.value + b.value};
    case 1:
        return (Expression){text_format(scope, "(%s-0.37*%s)", a.text, b.text), a.value - 0.37 * b.value};
    case 2:
        return (Expression){text_format(scope, "(%s*%s)", a.text, b.text), a.value * b.value};
    default:
        return (Expression){text_format(scope, "feedback(%s,%s)", a.text, b.text), a.value / (1 + a.value * b.value)};
    }
}

static double complex random_point(Random *random) {
    const double re = random_between(random, 0.2, 1);
    return CMPLX(re, random_between(random, -4, 4));
}

static void a_form_and_its_text_keep_the_value(Algebra *algebra) {
    Random random = {1};
    for (int trial = 0; trial < 600; trial++) {
        Algebra own = algebra_start(algebra->scope, NULL);
        const double complex s = random_point(&random);
        const Expression given = random_expression(own.scope, &random, s, trial % 4);
        trial_near(given.text, value_of(&own, given.text, s) / given.value, 1, 1e-9);
        trial_near(given.text, value_of(&own, form_text(own.scope, trial_form(&own, given.text), 17), s) / given.value,
                   1, 1e-9);
    }
}

static void an_enclosure_holds_every_value_on_its_disc(Algebra *algebra) {
    Random random = {2};
    int bounded = 0;
    for (int trial = 0; trial < 1000; trial++) {
        Algebra own = algebra_start(algebra->scope, NULL);
        const Disc disc = {random_point(&random), random_size(&random, 1e-4, 0.19), 0};
        const Random start = random;
        const char *text = random_expression(own.scope, &random, disc.centre, trial % 3).text;
        const Enclosure bound = enclose(encloser_new(own.scope, trial_form(&own, text)), disc);
        bounded += enclosure_excludes_zero(&bound);
        for (int n = 0; n < 8; n++) {
            Random same = start;
            const double complex t = cexp(I * M_PI_4 * n);
            const double complex value =
                random_expression(own.scope, &same, disc.centre + disc.radius * t, trial % 3).value * exp(-bound.level);
            trial_near(text, value, bound.value + bound.slope * t, bound.rest + 1e-13 * cabs(value));
        }
    }
    assert_true(bounded > 800);
}

static void branches_are_continued_from_the_positive_axis(Algebra *algebra) {
    const double complex s = 0.1 + 5 * I;
    trial_near("power", value_of(algebra, "((s+1)^3)^0.5", s), cpow(s + 1, 1.5), 1e-13);
    trial_near("logarithm", value_of(algebra, "log((s+1)^4)", s), 4 * clog(s + 1), 1e-13);
    trial_near("delay", value_of(algebra, "sqrt(exp(-2*s))", s), cexp(-s), 1e-13);
    trial_near("sum", value_of(algebra, "sqrt(s^4+sqrt(s))", s), s * s * csqrt(1 + cpow(s, -3.5)), 1e-12);
}

static void huge_and_tiny_arguments_keep_their_digits(Algebra *algebra) {
    trial_near("ratio", value_of(algebra, "cosh(sqrt(s))/sinh(sqrt(s))", 1e18 * I), 1, 1e-15);
    trial_near("hold", value_of(algebra, "(1-exp(-s))/s", 1e-12 * I), 1 - 0.5e-12 * I, 1e-15);
    const Scaled tiny =
        evaluator_at(evaluator_new(algebra->scope, trial_form(algebra, "1/(s+1)^64")), (Point){.s = 1e20});
    trial_near("order 64", scaled_log_size(tiny), -64 * log(1e20), 1e-11);
}

static void limits_at_zero(Algebra *algebra) {
    static const struct {
        const char *text;
        double limit;
    } cases[] = {
        {"(1-exp(-2*s))/s", 2},
        {"(1-exp(-s)-s*exp(-s))/s^2", 0.5},
        {"tanh(3*sqrt(s))/sqrt(s)", 3},
        {"log(1+s)/s", 1},
        {"atan(1/s)", M_PI_2},
        {"feedback(exp(-s)/s^0.3)", 1},
        {"s*log(s)", 0},
        {"log(s)", -INFINITY},
        {"-1/sqrt(s)", -INFINITY},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        trial_near(cases[i].text, form_dc_gain(algebra->scope, trial_form(algebra, cases[i].text)), cases[i].limit,
                   1e-14);
}

static void asymptotes_at_high_frequency(Algebra *algebra) {
    static const struct {
        const char *text, *echoes;
        double power;
    } cases[] = {
        {"3*(s+1)/(s+2)^3", "3", -2},
        {"feedback(exp(-s)/(2*s+1))", "0.5*exp(-s)", -1},
        {"feedback(0.5*exp(-s)*(s+1)/(s+2))", "feedback(0.5*exp(-s))", 0},
        {"sqrt(s+1)-sqrt(s)", "0.5", -0.5},
        {"exp(-sqrt(s*(s+2)))", "exp(-1)*exp(-s)", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Asymptote far = form_asymptote(algebra, trial_form(algebra, cases[i].text));
        trial_near(cases[i].text, far.power, cases[i].power, 0);
        if (far.echoes == NULL || !form_equal(far.echoes, trial_form(algebra, cases[i].echoes)))
            fail_msg("%s does not approach %s", cases[i].text, cases[i].echoes);
    }
}

static void equal_functions_have_one_form(Algebra *algebra) {
    static const char *const pairs[][2] = {
        {"L = exp(-s)/(s-1); L/(1+L)", "feedback(exp(-s)/(s-1))"},
        {"exp(-0.1*s)*exp(-0.2*s)", "exp(-0.3*s)"},
        {"sqrt(s)*s^0.25*s^0.25", "s"},
        {"cosh(s)-sinh(s)", "exp(-s)"},
        {"P = 1/(s+1); D = exp(-s); feedback(2/(1+2*P*(1-D))*P*D)", "2*exp(-s)/(s+3)"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const Form *form = trial_form(algebra, pairs[i][0]);
        if (!form_equal(form_with_rational(algebra, form, rational_reduce(algebra->scope, form->rational)),
                        trial_form(algebra, pairs[i][1])))
            fail_msg("%s is %s", pairs[i][0], form_text(algebra->scope, form, 6));
    }
}

static void delays_have_a_common_measure_or_none(Algebra *algebra) {
    double *delays = NULL;
    const size_t count = form_delays(algebra->scope, trial_form(algebra, "1/(s+exp(-0.6*s)+exp(-1.5*s))"), &delays);
    assert_int_equal(count, 2);
    trial_near("measure", common_measure(delays, count, 100), 0.3, 1e-15);
    trial_near("none", common_measure((double[]){1, M_SQRT2}, 2, 5000), 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_form_and_its_text_keep_the_value),
        TRIAL(an_enclosure_holds_every_value_on_its_disc),
        TRIAL(branches_are_continued_from_the_positive_axis),
        TRIAL(huge_and_tiny_arguments_keep_their_digits),
        TRIAL(limits_at_zero),
        TRIAL(asymptotes_at_high_frequency),
        TRIAL(equal_functions_have_one_form),
        TRIAL(delays_have_a_common_measure_or_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
