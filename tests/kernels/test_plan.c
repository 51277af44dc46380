/* Every kernel that this processor runs, against the transfer function's own difference equation in long double. */
#include "kernels/plan.h"

/* The layout of the widest kernel, in instructions that any processor has. Nothing here passes a vector by value. */
#define LANE_NAME "portable, eight lanes"
#define LANE_WIDTH 8
#include "kernels/lanes_kernel.h"

#include <float.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { MOST_STAGES = 70, LENGTH = 1500, LONG_LENGTH = 40000 };

/* Of the output's peak. */
static const double ROUNDING = 2e-12;

/* Stages, and the same as polynomials in z - 1. */
typedef struct Filter {
    size_t count;
    Stage stages[MOST_STAGES];
    long double above[MOST_STAGES][3], below[MOST_STAGES][3];
} Filter;

typedef struct Fixture {
    Scope scope;
    gsl_rng *random;
    const LaneKernel *kernels[5]; /* ended by NULL */
    double input[LONG_LENGTH], expected[LONG_LENGTH], output[LONG_LENGTH];
} Fixture;

static void add_stage(Filter *filter, int order, const long double above[3], const long double below[3]) {
    memcpy(filter->above[filter->count], above, sizeof filter->above[0]);
    memcpy(filter->below[filter->count], below, sizeof filter->below[0]);
    filter->stages[filter->count++] = stage_of(above, below, order);
}

/* Tustin's map, with `corner` the cut-off times half the step. The sections are taken in strides of 7. */
static Filter butterworth(size_t count, long double corner) {
    Filter filter = {0};
    for (size_t k = 0; k < count; k++) {
        const long double square = corner * corner;
        const long double middle = 2 * corner * sinl(M_PI * (double)(2 * (k * 7 % count) + 1) / (double)(4 * count));
        add_stage(&filter, 2, (long double[]){4 * square, 4 * square, square},
                  (long double[]){4 * square, 4 * square + 2 * middle, 1 + middle + square});
    }
    return filter;
}

/* Stable stages of every order, and if `delays` some with no direct term. */
static Filter random_filter(gsl_rng *random, size_t count, bool delays) {
    Filter filter = {0};
    while (filter.count < count) {
        const int order = (int)gsl_rng_uniform_int(random, 3);
        const long double decay = 0.2 + 0.7 * gsl_rng_uniform(random), turn = 0.4 * gsl_rng_uniform(random);
        const long double below[3][3] = {{1}, {decay, 1}, {decay * decay + turn * turn, 2 * decay, 1}};
        long double above[3] = {0};
        for (int n = 0; n <= order; n++)
            above[n] = below[order][n] * (0.8 + 0.4 * gsl_rng_uniform(random));
        if (delays && order > 0 && gsl_rng_uniform_int(random, 4) == 0)
            above[order] = 0;
        add_stage(&filter, order, above, below[order]);
    }
    return filter;
}

/* The transposed form, in changes: not the form that the kernels run. */
static void run_reference(const Filter *filter, const double *input, size_t count, double *output) {
    long double sums[MOST_STAGES][3] = {{0}};
    for (size_t n = 0; n < count; n++) {
        long double u = input[n];
        for (size_t i = 0; i < filter->count; i++) {
            const int order = filter->stages[i].order;
            const long double y = (filter->above[i][order] * u + sums[i][order]) / filter->below[i][order];
            for (int k = order; k > 0; k--)
                sums[i][k] += filter->above[i][k - 1] * u - filter->below[i][k - 1] * y + sums[i][k - 1];
            u = y;
        }
        output[n] = (double)u;
    }
}

static void check_accuracy(Fixture *fixture, const Filter *filter, size_t length) {
    run_reference(filter, fixture->input, length, fixture->expected);
    double peak = 0;
    for (size_t n = 0; n < length; n++)
        peak = fmax(peak, fabs(fixture->expected[n]));
    for (const LaneKernel **each = fixture->kernels; *each != NULL; each++) {
        double states[MOST_STAGES][2] = {{0}};
        const Plan *plan = plan_of(&fixture->scope, filter->stages, filter->count, *each);
        plan_run(plan, states, fixture->input, length, fixture->output);
        for (size_t n = 0; n < length; n++)
            if (!(fabs(fixture->output[n] - fixture->expected[n]) <= ROUNDING * peak))
                fail_msg("%s, %zu stages: sample %zu is %.17g, not %.17g", (*each)->name, filter->count, n,
                         fixture->output[n], fixture->expected[n]);
    }
}

static void every_count_of_stages_is_right(void **state) {
    Fixture *fixture = *state;
    for (size_t count = 0; count <= MOST_STAGES; count++)
        for (int delays = 0; delays < 2; delays++) {
            const Filter filter = random_filter(fixture->random, count, delays);
            check_accuracy(fixture, &filter, LENGTH / 4);
        }
}

static void sharp_and_slow_filters_keep_their_digits(void **state) {
    const Filter filters[] = {butterworth(32, 0.1L), butterworth(32, 1e-3L), butterworth(8, 2e-4L),
                              butterworth(8, 1e-7L), butterworth(1, 1e-8L)};
    for (size_t i = 0; i < COUNT_OF(filters); i++)
        check_accuracy(*state, &filters[i], LONG_LENGTH);
}

/* In place, in pieces of random lengths, and if `stepping` with a single step after each. */
static void run_in_pieces(gsl_rng *random, const Plan *plan, bool stepping, double *samples, size_t count) {
    double states[MOST_STAGES][2] = {{0}};
    for (size_t done = 0; done < count;) {
        const size_t drawn = gsl_rng_uniform_int(random, gsl_rng_get(random) % 2 == 0 ? 200 : 8);
        const size_t piece = drawn < count - done ? drawn : count - done;
        plan_run(plan, states, samples + done, piece, samples + done);
        done += piece;
        plan_step(plan, states, 1e3, false);
        if (stepping && done < count) {
            samples[done] = plan_step(plan, states, samples[done], true);
            done++;
        }
    }
}

static void pieces_give_the_bits_of_single_steps(void **state) {
    Fixture *fixture = *state;
    for (const LaneKernel **each = fixture->kernels; *each != NULL; each++)
        for (size_t count = 2; count <= MOST_STAGES; count += 3) {
            const Filter filter = random_filter(fixture->random, count, count % 2 == 0);
            const Plan *plan = plan_of(&fixture->scope, filter.stages, count, *each);
            double states[MOST_STAGES][2] = {{0}};
            memcpy(fixture->output, fixture->input, LENGTH * sizeof(double));
            run_in_pieces(fixture->random, plan, true, fixture->output, LENGTH);
            for (size_t n = 0; n < LENGTH; n++)
                if (fixture->output[n] != plan_step(plan, states, fixture->input[n], true))
                    fail_msg("%s, %zu stages: sample %zu differs", (*each)->name, count, n);
        }
}

static void a_lone_stage_can_be_cut_anywhere(void **state) {
    Fixture *fixture = *state;
    const Filter filter = butterworth(1, 0.01L);
    for (const LaneKernel **each = fixture->kernels; *each != NULL; each++) {
        const Plan *plan = plan_of(&fixture->scope, filter.stages, 1, *each);
        plan_run(plan, (double[1][2]){{0}}, fixture->input, LENGTH + 1, fixture->expected);
        for (int stepping = 0; stepping < 2; stepping++) {
            memcpy(fixture->output, fixture->input, LENGTH * sizeof(double));
            run_in_pieces(fixture->random, plan, stepping, fixture->output, LENGTH);
            for (size_t n = 0; n < LENGTH; n++)
                if (!(fabs(fixture->output[n] - fixture->expected[n]) <= stepping * ROUNDING))
                    fail_msg("%s: sample %zu differs", (*each)->name, n);
        }
    }
}

static void a_decayed_response_comes_to_rest(void **state) {
    Fixture *fixture = *state;
    for (const LaneKernel **each = fixture->kernels; *each != NULL; each++)
        for (size_t count = 1; count <= 3; count++) {
            const Filter filter = butterworth(count, 0.3L);
            double states[3][2] = {{0}};
            memset(fixture->output, 0, sizeof fixture->output);
            fixture->output[0] = 1;
            plan_run(plan_of(&fixture->scope, filter.stages, count, *each), states, fixture->output, LONG_LENGTH,
                     fixture->output);
            assert_true(fixture->output[0] > 0 && fixture->output[LONG_LENGTH - 1] == 0);
            for (size_t i = 0; i < 3; i++)
                assert_true(states[i][0] == 0 && states[i][1] == 0);
            volatile double tiny = 1e-300;
            assert_true(tiny / 1e10 > 0); /* the caller still has its subnormal numbers */
        }
}

static void an_overflow_spoils_nothing_before_it(void **state) {
    Fixture *fixture = *state;
    Filter filter = {0};
    add_stage(&filter, 1, (long double[]){1, 1, 0}, (long double[]){-1, 1, 0}); /* z/(z - 2) */
    add_stage(&filter, 0, (long double[]){1, 0, 0}, (long double[]){1, 0, 0});
    for (const LaneKernel **each = fixture->kernels; *each != NULL; each++)
        for (size_t count = 1; count <= 2; count++) {
            double states[2][2] = {{0}}, samples[LENGTH] = {1};
            plan_run(plan_of(&fixture->scope, filter.stages, count, *each), states, samples, LENGTH, samples);
            for (int n = 0; n < LENGTH; n++)
                assert_true(samples[n] == ldexp(1, n) || (n >= DBL_MAX_EXP && isnan(samples[n])));
        }
}

static int set_up(void **state) {
    static Fixture fixture;
    scope_open(&fixture.scope, NULL);
    fixture.random = gsl_rng_alloc(gsl_rng_mt19937);
    const LaneKernel *const all[] = {lanes_portable(), &kernel, lanes_avx2(), lanes_avx512()};
    for (size_t i = 0, count = 0; i < COUNT_OF(all); i++)
        if (all[i] != NULL)
            fixture.kernels[count++] = all[i];
    for (size_t n = 0; n < LONG_LENGTH; n++)
        fixture.input[n] = gsl_rng_uniform(fixture.random) - 0.25;
    *state = &fixture;
    return 0;
}

static int tear_down(void **state) {
    Fixture *fixture = *state;
    gsl_rng_free(fixture->random);
    return scope_close(&fixture->scope) != BILIN_OK;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_count_of_stages_is_right),
                                       cmocka_unit_test(sharp_and_slow_filters_keep_their_digits),
                                       cmocka_unit_test(pieces_give_the_bits_of_single_steps),
                                       cmocka_unit_test(a_lone_stage_can_be_cut_anywhere),
                                       cmocka_unit_test(a_decayed_response_comes_to_rest),
                                       cmocka_unit_test(an_overflow_spoils_nothing_before_it)};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
