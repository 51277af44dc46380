#include "response/fixed.h"

#include "discrete/discretize.h"
#include "discrete/recursion.h"
#include "discrete/weights.h"
#include "kernels/fourier.h"
#include "model/atom.h"
#include "model/evaluate.h"

#include <math.h>

/* The method's lag has died out after this many steps. */
enum { MEMORY_STEPS = 36 };

/* No more echoes than this are corrected. */
enum { ECHO_LIMIT = 1 << 16 };

/* Inputs that are constant from this sample on are convolved by running sums. */
enum { SHORT_START = 64 };

typedef struct Echoes {
    const Problem *problem;
    const bilin_sampling *sampling;
    Start *start;
} Echoes;

/* Each echo's first sample is the model at the method's first s, and ought to be its limit at infinite s. */
static void find_echoes(void *data) {
    const Echoes *echoes = data;
    const Problem *problem = echoes->problem;
    Start *start = echoes->start;
    const double spacing = (double)start->stride * echoes->sampling->step;
    double *corrections = echo_series(problem, problem->form, first_sample_s(echoes->sampling), spacing, start->count);
    const double *jumps = problem->far.power == 0 ? echo_series(problem, problem->far.echoes, 0, spacing, start->count)
                                                  : NEW(problem->algebra->scope, double, start->count);
    double size = 0;
    for (size_t n = 0; n < start->count; n++) {
        size = fmax(size, n < 2 ? fabs(corrections[n]) : fabs(jumps[n]));
        if (!(fabs(corrections[n]) <= 2 * size)) /* the step is too long for the echoes to be told apart */
            start->count = n;
        corrections[n] = jumps[n] - (1 - start->lag) * corrections[n];
    }
    start->corrections = corrections;
    start->jumps = jumps;
}

Start start_of(Algebra *algebra, const Form *continuous, const bilin_sampling *sampling, size_t steps) {
    Scope *scope = algebra->scope;
    const Method *method = method_of(scope, sampling->method);
    Start start = {method->lag, method->memory, .stride = 1};
    const Form *form = approximate_delays(algebra, continuous, sampling);
    double remainder = 0;
    const double first = whole_steps(form->delay, sampling->step, &remainder);
    const Problem problem = {algebra, form_with_delay(algebra, form, 0),
                             NULL,    form_asymptote(algebra, form_with_delay(algebra, form, 0)),
                             {0},     0};
    if (problem.far.echoes == NULL || problem.far.power > 0 || form_is_zero(form))
        return start;
    double *delays = NULL;
    const size_t count = form_delays(scope, problem.form, &delays);
    const double measure = common_measure(delays, count, ECHO_LIMIT);
    double gap = 1;
    const double stride = measure > 0 ? whole_steps(measure, sampling->step, &gap) : 0;
    const bool mapped = !method->rational_only, shifted = shifts_delays(sampling) && remainder == 0;
    if (mapped && shifted && count > 0 && gap == 0 && first < (double)steps) {
        start.first = (size_t)first;
        start.stride = (size_t)fmin(stride, (double)steps);
        start.count = (size_t)fmin(ECHO_LIMIT, ((double)steps - first) / stride + 1);
        if (scope_attempt(scope, find_echoes, &(Echoes){&problem, sampling, &start}) != BILIN_OK)
            start.count = 0;
    } else if (mapped || method->lag > 0) { /* the first sample alone: at the end of the delay if that is on the grid */
        const bool later = mapped && shifted && first < (double)steps;
        Algebra unmerged = algebra_start(scope, algebra);
        unmerged.merge_limit = 0;
        const Form *discrete = discretize(&unmerged, block_leaf(algebra, later ? problem.form : form), sampling);
        double *numbers = NEW(scope, double, 2);
        numbers[1] = later || form->delay == 0 ? problem_first_value(&problem) : 0;
        numbers[0] = numbers[1] - (1 - start.lag) * form_weights(scope, discrete, sampling->step, 1)[0];
        start = (Start){start.lag, start.memory, later ? (size_t)first : 0, steps, 1, numbers, numbers + 1};
    }
    return start;
}

double start_input(const Start *start, size_t n) {
    return n == 0 ? -start->lag : n < MEMORY_STEPS ? -start->lag * pow(start->memory, (double)n) : 0;
}

double start_output(const Start *start, size_t n) {
    double total = 0;
    for (size_t age = 0; start->count > 0 && age < (start->memory > 0 ? MEMORY_STEPS : 1) && start->first + age <= n;
         age++) {
        const size_t since = n - age - start->first, echo = since / start->stride;
        if (since % start->stride == 0 && echo < start->count)
            total += age == 0 ? start->corrections[echo] : -start->jumps[echo] * start_input(start, age);
    }
    return total;
}

void run_discrete(Scope *scope, const Form *discrete, double step, double *samples, size_t count) {
    if (form_is_finite(scope, discrete)) {
        chain_run(chain_of(scope, discrete, step), samples, count, samples);
        return;
    }
    const double *weights = form_weights(scope, discrete, step, count), last = samples[count - 1];
    size_t varying = count;
    while (varying > 0 && samples[varying - 1] == last)
        varying--;
    if (varying > SHORT_START) {
        convolve(scope, weights, samples, count, samples);
        return;
    }
    const double *early = scope_copy(scope, samples, varying, sizeof *samples);
    long double sum = 0;
    for (size_t n = 0; n < count; n++) {
        sum += weights[n];
        samples[n] = (double)(last * sum);
        for (size_t k = 0; k < varying && k <= n; k++)
            samples[n] += (early[k] - last) * weights[n - k];
    }
}
