/* A lossless line with a capacitor at each end, against Heun's method at a far shorter step. */
#include "running.h"

#include <string.h>

enum { PER_DELAY = 8192, DELAYS = 8, POINTS = PER_DELAY * DELAYS + 1 };

#define LINE                                                                                                           \
    "input j; out = 2*v1 - delay(1)*back; back = 2*v2 - delay(1)*out; v1 = (j - v1 + delay(1)*back)/(s+1); output "    \
    "v1, v2;"
#define DIODE "0.005*(exp(v2/0.026) - 1)"

typedef struct Waves {
    double v[2][POINTS], leaving[2][POINTS];
} Waves;

static double rate(const Waves *waves, int end, int n, double v, bool diode) {
    const double arriving = n >= PER_DELAY ? waves->leaving[1 - end][n - PER_DELAY] : 0;
    return end == 0 ? 1 - 2 * v + arriving : arriving - v - (diode ? 0.005 * expm1(v / 0.026) : v / 2);
}

static const Waves *reference(Scope *scope, bool diode) {
    Waves *waves = NEW(scope, Waves, 1);
    for (int n = 1; n < POINTS; n++)
        for (int end = 0; end < 2; end++) {
            const double v = waves->v[end][n - 1], first = rate(waves, end, n - 1, v, diode);
            waves->v[end][n] = v + (first + rate(waves, end, n, v + first / PER_DELAY, diode)) / 2 / PER_DELAY;
            waves->leaving[end][n] =
                2 * waves->v[end][n] - (n >= PER_DELAY ? waves->leaving[1 - end][n - PER_DELAY] : 0);
        }
    return waves;
}

static const bilin_response *run_line(Scope *scope, const char *text, double step, bilin_solver solver) {
    return run_model(
        scope, text,
        (bilin_response_request){
            BILIN_INPUT, {.expression = "1"}, {step, .delay = BILIN_DELAY_SHIFT}, .horizon = DELAYS, .solver = solver});
}

static double largest_error(const bilin_response *response, const Waves *waves) {
    double error = 0;
    for (size_t n = 0; n < response->count; n++)
        for (int end = 0; end < 2; end++)
            error =
                fmax(error, fabs(response->outputs[end].values[n] - waves->v[end][lrint(response->t[n] * PER_DELAY)]));
    return error;
}

static void with_a_resistor_the_error_is_of_second_order(Algebra *algebra) {
    const Waves *waves = reference(algebra->scope, false);
    const double bounds[] = {1.4e-3, 3.5e-4, 9e-5};
    for (int k = 0; k < 3; k++)
        trial_near(
            "error",
            largest_error(
                run_line(algebra->scope, LINE "v2 = (delay(1)*out - 1.5*v2)/s", ldexp(1, -5 - k), BILIN_NEWTON), waves),
            0, bounds[k]);
}

static void with_a_diode_every_solver_agrees_and_two_are_quick(Algebra *algebra) {
    const Waves *waves = reference(algebra->scope, true);
    for (bilin_solver solver = BILIN_NEWTON; solver <= BILIN_DIRECT; solver++) {
        const bilin_response *response =
            run_line(algebra->scope, LINE "v2 = (delay(1)*out - v2 - " DIODE ")/s", 1.0 / 64, solver);
        trial_near("error", largest_error(response, waves), 0, 1e-3);
        assert_true(solver == BILIN_DIRECT ? response->work.iterations > 5 : response->work.iterations < 3);
    }
}

static void without_its_capacitor_direct_substitution_diverges(Algebra *algebra) {
    const char *text = LINE "v2 = delay(1)*out - " DIODE;
    assert_non_null(
        strstr(run_line(algebra->scope, text, 1.0 / 64, BILIN_DIRECT)->failure, "diverges on the loop through v2"));
    for (bilin_solver solver = BILIN_NEWTON; solver <= BILIN_BROYDEN; solver++) {
        const bilin_response *response = run_line(algebra->scope, text, 1.0 / 64, solver);
        const double v = response->outputs[1].values[96]; /* half a delay after the first wave arrives */
        trial_near("wave", v + 0.005 * expm1(v / 0.026), 1 - exp(-1), 2e-4);
        assert_true(response->failure == NULL && response->work.iterations < 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(with_a_resistor_the_error_is_of_second_order),
                                       TRIAL(with_a_diode_every_solver_agrees_and_two_are_quick),
                                       TRIAL(without_its_capacitor_direct_substitution_diverges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
