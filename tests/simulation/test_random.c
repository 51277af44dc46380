/* Random series, parallel and feedback connections, written both as a diagram and as one transfer function. The two are
 * simulated by unrelated code: blocks and loops step by step, and the whole formula at once. */
#include "running.h"

#include <stdlib.h>

typedef struct Sketch {
    Random *random;
    Text diagram;
    int signals;
    bool irrational;
} Sketch;

static const char *random_block(Sketch *sketch) {
    Scope *scope = sketch->diagram.scope;
    const double gain = random_between(sketch->random, 0.3, 2), a = random_size(sketch->random, 0.3, 5),
                 b = random_size(sketch->random, 0.3, 5);
    switch (random_whole(sketch->random, 0, sketch->irrational ? 6 : 3)) {
    case 0:
        return text_format(scope, "(%.3f/(s + %.3f))", gain, a);
    case 1:
        return text_format(scope, "(%.3f*(s + %.3f)/(s + %.3f))", gain / 3, a, b);
    case 2:
        return text_format(scope, "(%.3f/(s^2 + %.3f*s + %.3f))", gain, a, b);
    case 3:
        return text_format(scope, "(%.3f/(s - %.3f))", gain, a / 10);
    case 4:
        return text_format(scope, "(%.3f*exp(-%.1f*s)/(s + %.3f))", gain, a, b);
    case 5:
        return text_format(scope, "(%.3f/(1 + %.3f*s^0.7))", gain, a);
    default:
        return text_format(scope, "(%.3f*exp(-sqrt(%.3f*s)))", gain, a);
    }
}

/* Defines signal number `to` from number `from`, and returns the transfer function between them. */
static const char *connect(Sketch *sketch, int from, int to, int depth) {
    Scope *scope = sketch->diagram.scope;
    if (depth == 0) {
        const char *block = random_block(sketch);
        text_add(&sketch->diagram, "x%d = %s*x%d\n", to, block, from);
        return block;
    }
    const int a = sketch->signals++, b = sketch->signals++, kind = random_whole(sketch->random, 0, 2);
    const char *first = connect(sketch, kind == 2 ? a : from, kind == 2 ? to : a, depth - 1);
    const char *second = connect(sketch,
                                 kind == 0   ? a
                                 : kind == 1 ? from
                                             : to,
                                 kind == 0 ? to : b, random_whole(sketch->random, 0, depth - 1));
    if (kind > 0)
        text_add(&sketch->diagram, "x%d = x%d %c x%d\n", kind == 1 ? to : a, kind == 1 ? a : from,
                 kind == 1 ? '+' : '-', b);
    return text_format(scope, "%s(%s%s%s)", kind == 2 ? "feedback" : "", first,
                       kind == 0   ? "*"
                       : kind == 1 ? " + "
                                   : ", ",
                       second);
}

static void expect_alike(Scope *scope, const char *diagram, const char *formula, bilin_response_request request,
                         double tolerance) {
    const bilin_response *one = run_model(scope, diagram, request), *other = run_model(scope, formula, request);
    double difference = 0, peak = 0;
    assert_int_equal(one->count, other->count);
    for (size_t n = 0; n < one->count; n++) {
        difference = fmax(difference, fabs(one->outputs[0].values[n] - other->outputs[0].values[n]));
        peak = fmax(peak, fabs(other->outputs[0].values[n]));
    }
    if (!(difference <= tolerance * peak + 1e-14))
        fail_msg("%s\ndiffers by %g of the peak from\n%s\n%s", diagram, difference / peak, formula, one->summary);
}

static bilin_verdict verdict_of(Scope *scope, const char *text, double step) {
    bilin_stability *stability = NULL;
    assert_int_equal(bilin_find_stability(trial_model(scope, text), &(bilin_sampling){.step = step}, &stability, NULL),
                     BILIN_OK);
    return ((const bilin_stability *)trial_keep(scope, stability))->verdict;
}

/* Tustin's map keeps the largest gain, so no run of a stable model has more energy than that allows. */
static void expect_bounded(Scope *scope, const char *diagram, const char *formula, double step) {
    bilin_bode *bode = NULL;
    assert_int_equal(
        bilin_find_bode(trial_model(scope, formula), NULL, &(bilin_frequencies){.low = 1e-6, .high = 1e3}, &bode, NULL),
        BILIN_OK);
    trial_keep(scope, bode);
    const bilin_response *run = run_model(
        scope, diagram,
        (bilin_response_request){BILIN_INPUT, {.expression = "1"}, {.step = step}, true, .horizon = 300 * step});
    double gain = 0, energy = 0;
    for (size_t n = 0; n < bode->count; n++)
        gain = fmax(gain, hypot(bode->re[n], bode->im[n]));
    for (size_t n = 0; n < run->count; n++)
        energy += run->outputs[0].values[n] * run->outputs[0].values[n] / (double)run->count;
    if (verdict_of(scope, diagram, step) != BILIN_STABLE || run->failure != NULL || !(sqrt(energy) <= 1.01 * gain))
        fail_msg("%s\nis not stable at a step of %g", diagram, step);
}

static void random_diagrams_respond_as_their_transfer_functions_do(Algebra *algebra) {
    const char *wanted = getenv("BILIN_RANDOM_DIAGRAMS");
    const long trials = wanted != NULL ? strtol(wanted, NULL, 10) : 40;
    const double at[] = {0.37, 1.13, 2.71, 4.03};
    long stable = 0;
    for (long trial = 0; trial < trials; trial++) {
        const Mark mark = scope_mark(algebra->scope);
        Random random = {(uint64_t)trial + 100};
        Sketch sketch = {&random, {.scope = algebra->scope}, 2, trial % 2 == 1};
        text_add(&sketch.diagram, "input x0; output x1\n");
        const char *formula = connect(&sketch, 0, 1, 1 + (int)(trial % 3)), *diagram = text_string(&sketch.diagram);
        bilin_response_request request = {BILIN_INPUT, {.expression = "cos(t)"}, .at = at, .at_count = COUNT_OF(at)};
        expect_alike(algebra->scope, diagram, formula, request, 3e-4);
        request = (bilin_response_request){
            BILIN_INPUT,
            {.expression = "cos(t)"},
            {0.1, (bilin_method)(trial / 2 % 6), .delay = trial % 8 < 4 ? BILIN_DELAY_SHIFT : BILIN_DELAY_DEFAULT},
            true,
            .horizon = 6};
        expect_alike(algebra->scope, diagram, formula, request, 1e-8);
        if (verdict_of(algebra->scope, diagram, 0) == BILIN_STABLE) {
            expect_bounded(algebra->scope, diagram, formula, random_size(&random, 0.01, 100));
            stable++;
        }
        scope_release(algebra->scope, mark);
    }
    assert_true(stable > trials / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(random_diagrams_respond_as_their_transfer_functions_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
