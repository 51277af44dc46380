/* Verdicts on models whose poles are known in closed form. */
#include "bilin/analysis.h"
#include "support/trial.h"

#include <string.h>

#define STABLE BILIN_STABLE, 0
#define MARGINAL BILIN_MARGINAL, 0
#define UNSTABLE(count) BILIN_UNSTABLE, count
#define ENDLESS BILIN_UNSTABLE, BILIN_COUNT_INFINITE
#define UNCOUNTED BILIN_UNSTABLE, BILIN_COUNT_UNKNOWN

typedef struct Case {
    const char *model;
    bilin_verdict verdict;
    long count;
    const char *words; /* that the reason has */
} Case;

static const bilin_stability *expect(Scope *scope, Case wanted, const bilin_sampling *sampling) {
    bilin_report report = {0};
    bilin_stability *found = NULL;
    if (bilin_find_stability(trial_model(scope, wanted.model), sampling, &found, &report) != BILIN_OK)
        fail_msg("%s: %s", wanted.model, report.error);
    trial_keep(scope, found);
    if (found->verdict != wanted.verdict || found->unstable_roots != wanted.count ||
        !strstr(found->reason, wanted.words))
        fail_msg("%s is called %s (%ld): %s", wanted.model, bilin_verdict_name(found->verdict), found->unstable_roots,
                 found->reason);
    return found;
}

static void expect_all(Algebra *algebra, const Case *cases, size_t count) {
    for (size_t i = 0; i < count; i++)
        expect(algebra->scope, cases[i], NULL);
}

static void gains_beside_the_critical_one(Algebra *algebra) {
    const struct {
        const char *loop;
        double gain;
        long beyond;
    } loops[] = {
        {"1/(s+1)^3", 8, 2},
        {"1/(s+1)^64", pow(cos(M_PI / 64), -64), 2},
        {"exp(-s)/s", M_PI_2, 2},
        {"1e-9*exp(-1e9*s)/s", M_PI_2, 2},
        {"1e9*exp(-1e-9*s)/s", M_PI_2, 2},
        {"-exp(-s)/(s+1)", 1, 1},
        {"exp(-s)/sqrt(s)", sqrt(0.75 * M_PI), 2},
        {"exp(-sqrt(s))", exp(M_PI), 2},
        {"1/cosh(sqrt(s))", cosh(M_PI), 2},
        {"(1-exp(-s))/s^2", M_PI * M_PI / 2, 2},
        {"exp(-s)", 1, BILIN_COUNT_INFINITE},
        {"(s+1)/(s+2)*exp(-s)", 1, BILIN_COUNT_INFINITE},
        {"sqrt((s+1)/(s+2))*exp(-s)", 1, BILIN_COUNT_INFINITE},
    };
    for (size_t i = 0; i < COUNT_OF(loops); i++)
        for (int side = -1; side <= 1; side += 2) {
            const char *model =
                text_format(algebra->scope, "feedback(%.17g*(%s))", loops[i].gain * (1 + side * 1e-7), loops[i].loop);
            expect(algebra->scope, side < 0 ? (Case){model, STABLE, ""} : (Case){model, UNSTABLE(loops[i].beyond), ""},
                   NULL);
        }
}

static void poles_on_the_axis(Algebra *algebra) {
    static const Case cases[] = {
        {"feedback(60/((s+1)*(s+2)*(s+3)))", MARGINAL, "+/-3.31662j"},
        {"1/s^2", UNSTABLE(0), "multiplicity 2"},
        {"1/(s^6+3*s^4+3*s^2+1)", UNSTABLE(0), "multiplicity 3"},
        {"1/(s^5+s^4+5*s^3+5*s^2+4*s+4)", MARGINAL, "simple"},
        {"1/(s+pi/2*exp(-s))", MARGINAL, "+/-1.5708j"},
        {"1/(s+1-exp(-s))", MARGINAL, "s = 0"},
        {"1/(s-1+exp(-s))", UNSTABLE(0), "multiplicity 2"},
        {"1/(s^2+1e-12*s+1)", STABLE, ""},
        {"1/(s^2-1e-12*s+1)", UNSTABLE(2), ""},
        {"feedback(1e-10*s*exp(-0.1*s)/(s^2+1))", STABLE, ""},
        {"feedback(1e-10*exp(-0.1*s)/(s^2+1))", UNSTABLE(2), ""},
        {"feedback(-1e-20*exp(-s)/s)", UNSTABLE(1), "1e-20"},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void hidden_modes_count(Algebra *algebra) {
    static const Case cases[] = {
        {"C = (s-1)/(s+2); P = 1/(s-1); feedback(C*P)", UNSTABLE(1), "hidden"},
        {"feedback((s-1)/(s+1)*exp(-s)/(s-1))", UNSTABLE(1), "hidden"},
        {"feedback((s^2+1)/(s+1)^2*exp(-s)/(s^2+1))", MARGINAL, "hidden"},
        {"feedback(0*exp(-s)/(s-1))", UNSTABLE(1), "hidden"},
        {"feedback(1/(s+1), 0/(s-1))", UNSTABLE(1), "hidden"},
        {"feedback(0/cosh(sqrt(s-3)))", UNSTABLE(1), "hidden"},
        {"ss([1 0; 0 -1], [0; 1], [1 1], 0)", UNSTABLE(1), "hidden"},
        {"P = 1/(s-1); C = 5+5/s; D = exp(-s/2); K = C/(1+C*P*(1-D)); feedback(K*P*D)", UNSTABLE(1), "hidden"},
        {"L = 2*exp(-0.2*s)/(s-1); L/(1+L)", STABLE, ""},
        {"feedback(pid(1, 0, 0)/(s+1))", STABLE, ""},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void removable_singularities_are_no_poles(Algebra *algebra) {
    static const Case cases[] = {
        {"(1-exp(-s))^2/s^2", STABLE, ""},
        {"(1-exp(-s))/s^2", MARGINAL, ""},
        {"(1+exp(-pi*s))/(s^2+1)", STABLE, ""},
        {"log(1+s)/s", STABLE, ""},
        {"Z = (exp(-1)-exp(-s))/(s-1); feedback(feedback(2*e, Z)*exp(-s)/(s-1))", STABLE, ""},
        {"P = 1/(s+1); C = 5+5/s; D = exp(-4*s); feedback(C/(1+C*P*(1-D))*P*D)", STABLE, ""},
        {"P = 1/s; D = exp(-s); feedback(5/(1+5*P*(1-D))*P*D)", STABLE, ""},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void neutral_and_advanced_loops(Algebra *algebra) {
    static const Case cases[] = {
        {"1/(1+1.2*exp(-s)+0.5*exp(-2*s))", STABLE, "fragile"},
        {"1/(1+0.4*exp(-s)+0.4*exp(-sqrt(2)*s))", STABLE, ""},
        {"1/(1+0.6*exp(-s)+0.6*exp(-sqrt(2)*s))", ENDLESS, "chain"},
        {"feedback(0.001*s*exp(-s))", ENDLESS, "grows faster"},
        {"feedback((s+2)/(s+1)*exp(-s))", ENDLESS, "only just"},
        {"feedback((s+1)/(s+2)*exp(-s))", MARGINAL, "ever closer"},
        {"feedback((s+1)/(s-2)*exp(-s))", UNSTABLE(1), ""},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void transmission_lines(Algebra *algebra) {
    static const Case cases[] = {
        {"1/cosh(s)", MARGINAL, "infinitely many"},
        {"1/cosh(s)^2", UNSTABLE(0), "multiplicity 2"},
        {"1/(s*sinh(s))", UNSTABLE(0), "multiplicity 2"},
        {"1/(cosh(s)+s*sinh(s))", MARGINAL, "infinitely many"},
        {"1/(s*cosh(s)-2*sinh(s))", UNSTABLE(1), ""}, /* tanh s = s/2 */
        {"1/(cosh(s)+0.5*sinh(s))", STABLE, ""},
        {"1/cosh(sqrt(s*(s+1)))", STABLE, ""},
        {"sinh(s/pi)/(s*cosh(s))", MARGINAL, "infinitely many"},
        {"(1-exp(-3*s))/(1-exp(-s))", STABLE, ""},
        {"1/cosh(s/sqrt(1+0.01*s))", STABLE, ""},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void branch_points(Algebra *algebra) {
    static const Case cases[] = {
        {"1/(1+sqrt(s))", STABLE, ""},
        {"1/sqrt(s^2+1)", MARGINAL, "branch point"},
        {"1/s^1.00001", UNSTABLE(0), "without bound"},
        {"log(s)/(s+1)", MARGINAL, "logarithm"},
        {"log(s)/s", UNSTABLE(0), "logarithm"},
        {"1/log(s)", UNSTABLE(1), "s = 1"},
        {"atan(1/s)", MARGINAL, "logarithm"},
        {"exp(-sqrt(s-1))", UNCOUNTED, "branch point"},
        {"1/cosh(sqrt(s-2))", STABLE, ""}, /* its poles are a - (n + 1/2)^2 pi^2 */
        {"1/cosh(sqrt(s-pi^2/4))", MARGINAL, ""},
        {"1/cosh(sqrt(s-30))", UNSTABLE(2), ""},
        {"1/(1+s^0.5)^0.7", STABLE, ""},
        {"1/(s^1.001+5*s+1)", STABLE, ""},
        {"feedback(1/sqrt(s+1+0.5*exp(-s)))", STABLE, ""},
        {"feedback(1/sqrt(s+1+5*exp(-s)))", UNCOUNTED, "branch point"},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

/* s + K exp(-s) gains a pair of unstable roots at each K = pi/2 + 2 n pi. */
static void very_many_turns(Algebra *algebra) {
    for (int exponent = 1; exponent <= 6; exponent++) {
        const long count = 2 * (long)ceil((pow(10, exponent) - M_PI_2) / (2 * M_PI));
        expect(algebra->scope,
               (Case){text_format(algebra->scope, "feedback(1e%d*exp(-s)/s)", exponent), UNSTABLE(count), ""}, NULL);
    }
    static const Case cases[] = {
        {"feedback(1e12*exp(-s)/s)", UNCOUNTED, "at least"},
        {"feedback(0.5*exp(-1e9*s)/(1e-9*s+1))", STABLE, ""},
        {"feedback(1e-10*exp(-1e9*s)/(s*(1e-9*s+1)))", STABLE, ""},
    };
    expect_all(algebra, cases, COUNT_OF(cases));
}

static void short_evidence_is_undecided(Algebra *algebra) {
    const Case fragile = {"1/(1+0.7*exp(-s)+0.7*exp(-sqrt(2)*s)+0.49*exp(-(1+sqrt(2))*s))", BILIN_UNDECIDED,
                          BILIN_COUNT_UNKNOWN, "arbitrarily small"};
    expect(algebra->scope, fragile, NULL);
}

/* An undamped pole at j moves to the z that each method gives it. */
static void each_method_moves_a_pole_its_own_way(Algebra *algebra) {
    const double h = 0.1;
    const struct {
        bilin_method method;
        bilin_verdict verdict;
        long count;
        double radius;
    } methods[] = {
        {BILIN_TUSTIN, MARGINAL, 1},
        {BILIN_ZOH, MARGINAL, 1},
        {BILIN_FOH, MARGINAL, 1},
        {BILIN_MATCHED, MARGINAL, 1},
        {BILIN_IMPULSE_INVARIANT, MARGINAL, 1},
        {BILIN_EULER, UNSTABLE(2), hypot(1, h)},
        {BILIN_BACKWARD_EULER, STABLE, 1 / hypot(1, h)},
        {BILIN_BDF2, STABLE, 1 / cabs(2 - csqrt(1 + 2 * h * I))},
    };
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        const Case wanted = {"1/(s^2+1)", methods[i].verdict, methods[i].count, ""};
        const bilin_stability *found =
            expect(algebra->scope, wanted, &(bilin_sampling){h, .method = methods[i].method});
        trial_near("radius", found->spectral_radius, methods[i].radius, 1e-13);
    }
}

/* A held integrator behind n samples has z^n (z - 1) + K h, which is stable below K h = 2 sin(pi/(4 n + 2)). */
static void long_shifts(Algebra *algebra) {
    static const double samples[] = {3, 100, 1000, 20000};
    for (size_t i = 0; i < COUNT_OF(samples); i++)
        for (int side = -1; side <= 1; side += 2) {
            const double n = samples[i], gain = 2 * n * sin(M_PI / (4 * n + 2)) * (1 + side * 1e-7);
            const char *model = text_format(algebra->scope, "feedback(%.17g*exp(-s)/s)", gain);
            expect(algebra->scope, side < 0 ? (Case){model, STABLE, ""} : (Case){model, UNSTABLE(2), ""},
                   &(bilin_sampling){1 / n, .method = BILIN_ZOH});
        }
    const bilin_stability *echo = expect(algebra->scope, (Case){"feedback(0.9*exp(-s))", STABLE, ""},
                                         &(bilin_sampling){0.001, .delay = BILIN_DELAY_SHIFT});
    expect(algebra->scope, (Case){"1/cosh(sqrt(s*(s+1)))", STABLE, ""},
           &(bilin_sampling){0.001, .delay = BILIN_DELAY_SHIFT});
    trial_near("radius", echo->spectral_radius, pow(0.9, 0.001), 1e-13);
}

static void a_stable_methods_keep_a_stable_loop(Algebra *algebra) {
    static const char *const models[] = {"feedback(0.39*exp(-3*s)/(s^2+0.3*s+1))", "feedback(5/cosh(sqrt(s)))",
                                         "feedback(exp(-s)/sqrt(s))", "(1-exp(-s))/s"};
    for (size_t i = 0; i < COUNT_OF(models); i++)
        for (int method = BILIN_TUSTIN; method <= BILIN_BDF2; method++)
            for (int exponent = -3; exponent <= 2; exponent++)
                expect(algebra->scope, (Case){models[i], STABLE, ""},
                       &(bilin_sampling){pow(10, exponent), .method = (bilin_method)method});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(gains_beside_the_critical_one),
        TRIAL(poles_on_the_axis),
        TRIAL(hidden_modes_count),
        TRIAL(removable_singularities_are_no_poles),
        TRIAL(neutral_and_advanced_loops),
        TRIAL(transmission_lines),
        TRIAL(branch_points),
        TRIAL(very_many_turns),
        TRIAL(short_evidence_is_undecided),
        TRIAL(each_method_moves_a_pole_its_own_way),
        TRIAL(long_shifts),
        TRIAL(a_stable_methods_keep_a_stable_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
