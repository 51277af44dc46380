#include "response/simulated.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = 40, MOST_SAMPLES = 10000 };

typedef struct Table {
    double times[ROWS], values[ROWS];
} Table;

/* It starts late, is uneven, and has jumps. */
static Table random_table(Random *random) {
    Table table = {{random_between(random, -50, 1000)}, {random_between(random, -1, 1)}};
    for (int i = 1; i < ROWS; i++) {
        table.times[i] = table.times[i - 1] + (i % 7 == 0 ? 0 : random_between(random, 0.02, 0.4));
        table.values[i] = random_between(random, -1, 1);
    }
    return table;
}

typedef struct Plant {
    const char *text;
    double (*step)(double t), (*ramp)(double t);
} Plant;

static double lag_ramp(double t) {
    return t > 0 ? t + expm1(-t) : 0;
}

static double root_step(double t) {
    return t > 0 ? 2 * sqrt(t / M_PI) : 0;
}

static double root_ramp(double t) {
    return root_step(t) * t / 1.5;
}

static double echo_step(double t) {
    return lag(t) - lag(t - 0.77) / 2;
}

static double echo_ramp(double t) {
    return lag_ramp(t) - lag_ramp(t - 0.77) / 2;
}

/* A table is a sum of steps and ramps. */
static double superposed(const Plant *plant, const Table *table, double t) {
    double sum = table->values[0] * plant->step(t - table->times[0]);
    for (int i = 1; i < ROWS; i++) {
        const double from = table->times[i - 1], to = table->times[i], rise = table->values[i] - table->values[i - 1];
        sum += rise * (to > from ? (plant->ramp(t - from) - plant->ramp(t - to)) / (to - from) : plant->step(t - to));
    }
    return sum;
}

static void a_table_gives_its_steps_and_ramps(Algebra *algebra) {
    static const Plant PLANTS[] = {{"1/(s + 1)", lag, lag_ramp},
                                   {"(1 - exp(-0.77*s)/2)/(s + 1)", echo_step, echo_ramp},
                                   {"1/sqrt(s)", root_step, root_ramp}};
    Random random = {9};
    for (size_t trial = 0; trial < 2 * COUNT_OF(PLANTS); trial++) {
        const Plant *plant = &PLANTS[trial / 2];
        const Table table = random_table(&random);
        double times[12];
        for (size_t i = 0; i < COUNT_OF(times); i++)
            times[i] = table.times[0] + random_between(&random, 0, 10);
        const bilin_response *response = response_of(
            algebra->scope, plant->text,
            (bilin_response_request){
                BILIN_INPUT, {NULL, ROWS, table.times, table.values, NULL}, .at = times, .at_count = COUNT_OF(times)});
        assert_false(response->tolerance_missed);
        for (size_t i = 0; i < response->count; i++)
            trial_near(text_format(algebra->scope, "trial %zu", trial), response->outputs[0].values[i],
                       superposed(plant, &table, times[i]), 3e-5);
    }
}

typedef struct Heard {
    size_t count;
    double times[MOST_SAMPLES], values[MOST_SAMPLES];
    double estimate;
} Heard;

static void hear_sample(void *user, double t, double value) {
    Heard *heard = user;
    assert_true(heard->count < MOST_SAMPLES);
    heard->times[heard->count] = t;
    heard->values[heard->count++] = value;
}

static void hear_estimate(void *user, bilin_level level, const char *text) {
    const char *words = strstr(text, "error about ");
    if (level == BILIN_NOTE && words != NULL)
        ((Heard *)user)->estimate = strtod(words + strlen("error about "), NULL);
}

static const Heard *streamed(Scope *scope, const char *text, const bilin_response_request *request) {
    Heard *heard = NEW(scope, Heard, 1);
    bilin_report report = {.notify = hear_estimate, .user = heard};
    bilin_stream *stream = NULL;
    assert_int_equal(bilin_stream_create(trial_model(scope, text), request, &stream, &report), BILIN_OK);
    assert_non_null(trial_keep(scope, stream));
    const bilin_input *input = &request->input;
    for (size_t i = 0; i < input->count; i++)
        assert_int_equal(bilin_stream_push(stream, input->times != NULL ? input->times[i] : NAN, input->values[i],
                                           hear_sample, heard, &report),
                         BILIN_OK);
    assert_int_equal(bilin_stream_finish(stream, hear_sample, heard, &report), BILIN_OK);
    return heard;
}

static void an_endless_convolution_cannot_stream(Algebra *algebra) {
    bilin_stream *stream = NULL;
    const bilin_response_request request = {BILIN_INPUT, .sampling = {0.1}};
    assert_int_equal(bilin_stream_create(trial_model(algebra->scope, "1/sqrt(s)"), &request, &stream, NULL),
                     BILIN_FAILED);
    assert_null(stream);
}

static void a_stream_gives_what_a_batch_does(Algebra *algebra) {
    static const char *const MODELS[] = {"(s + 2)/(s^2 + s + 5)", "(s + 3)/(s + 1)*exp(-0.25*s)",
                                         "feedback(exp(-0.5*s)/(s + 1))"};
    static const bilin_method METHODS[] = {BILIN_TUSTIN, BILIN_BDF2, BILIN_BACKWARD_EULER, BILIN_ZOH, BILIN_FOH};
    Random random = {10};
    for (int trial = 0; trial < 30; trial++) {
        const Table table = random_table(&random);
        const bool timed = random_chance(&random, 0.7);
        const bilin_response_request request = {
            BILIN_INPUT,
            {NULL, ROWS, timed ? table.times : NULL, table.values, NULL},
            {trial % 2 ? 0.05 : 0.002, METHODS[trial % 5], .delay = BILIN_DELAY_SHIFT},
            random_chance(&random, 0.3),
            .horizon = timed && random_chance(&random, 0.7) ? 0 : (timed ? table.times[0] : 0) + 9};
        const char *text = MODELS[trial % 3], *what = text_format(algebra->scope, "trial %d", trial);
        const bilin_response *batch = response_of(algebra->scope, text, request);
        const Heard *heard = streamed(algebra->scope, text, &request);
        assert_int_equal(heard->count, batch->count);
        for (size_t i = 0; i < batch->count; i++) {
            trial_near(what, heard->times[i], batch->t[i], 1e-9);
            trial_near(what, heard->values[i], batch->outputs[0].values[i], 1e-9);
        }
    }
}

static void a_stream_counts_the_error_of_a_stand_in_for_a_delay(Algebra *algebra) {
    const double one = 1;
    const bilin_response_request request = {
        BILIN_INPUT, {.count = 1, .values = &one}, {0.001, .delay = BILIN_DELAY_PADE, .delay_order = 2}, .horizon = 5};
    const Heard *heard = streamed(algebra->scope, "exp(-s)/(s + 1)", &request);
    double error = 0;
    for (size_t i = 0; i < heard->count; i++)
        error = fmax(error, fabs(heard->values[i] - lag(heard->times[i] - 1)));
    assert_true(error > 0.01 && heard->estimate > error / 3 && heard->estimate < 3 * error);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(a_table_gives_its_steps_and_ramps),
        TRIAL(an_endless_convolution_cannot_stream),
        TRIAL(a_stream_gives_what_a_batch_does),
        TRIAL(a_stream_counts_the_error_of_a_stand_in_for_a_delay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
