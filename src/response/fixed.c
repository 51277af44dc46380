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

typedef struct EchoSearch {
    const Problem *problem;
    const bilin_sampling *sampling;
    Start *start;
} EchoSearch;

/* Each echo's first sample is the model at the method's first s, and ought to be its limit at infinite s. */
static void find_echoes(void *data) {
    const EchoSearch *echoes = data;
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

/* Corrects each echo, if all fall on the grid. Returns whether they do. */
static bool correct_echoes(const Problem *problem, const bilin_sampling *sampling, size_t steps, Start *start) {
    Scope *scope = problem->algebra->scope;
    double *delays = NULL, gap = 1;
    const size_t count = form_delays(scope, problem->form, &delays);
    const double measure = common_measure(delays, count, ECHO_LIMIT);
    const double stride = measure > 0 ? whole_steps(measure, sampling->step, &gap) : 0;
    if (gap != 0)
        return false;
    start->stride = (size_t)fmin(stride, (double)steps);
    start->count = (size_t)fmin(ECHO_LIMIT, (double)(steps - start->first) / stride + 1);
    if (scope_attempt(scope, find_echoes, &(EchoSearch){problem, sampling, start}) != BILIN_OK)
        start->count = 0;
    return true;
}

/* Corrects the first sample of a block's response alone, which ought to be `jump`. */
static void correct_first(Algebra *algebra, const Block *block, const bilin_sampling *sampling, double jump,
                          Start *start) {
    Algebra unmerged = algebra_start(algebra->scope, algebra);
    unmerged.merge_limit = 0;
    const Form *discrete = discretize(&unmerged, block, sampling);
    const double correction = jump - (1 - start->lag) * form_weights(algebra->scope, discrete, sampling->step, 1)[0];
    start->count = 1;
    start->corrections = scope_copy(algebra->scope, &correction, 1, sizeof correction);
    start->jumps = scope_copy(algebra->scope, &jump, 1, sizeof jump);
}

Start start_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling, size_t steps) {
    const Method *method = method_of(algebra->scope, sampling->method);
    Start start = {method->lag, method->memory, .stride = 1};
    const Form *form = approximate_delays(algebra, block->form, sampling), *prompt = form_with_delay(algebra, form, 0);
    const Problem problem = {algebra, prompt, .far = form_asymptote(algebra, prompt)};
    if (problem.far.echoes == NULL || problem.far.power > 0 || form_is_zero(form) ||
        (method->rational_only && method->lag == 0))
        return start;
    double remainder = 0;
    const double first = whole_steps(form->delay, sampling->step, &remainder);
    if (method->rational_only || !shifts_delays(sampling) || remainder != 0 || first >= (double)steps) {
        correct_first(algebra, block, sampling, form->delay == 0 ? problem_first_value(&problem) : 0, &start);
        return start;
    }
    start.first = (size_t)first; /* the leading delay ends on the grid */
    if (!correct_echoes(&problem, sampling, steps, &start))
        correct_first(algebra, block_leaf(algebra, prompt), sampling, problem_first_value(&problem), &start);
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

size_t start_length(const Start *start) {
    return MEMORY_STEPS + (start->count > 0 ? start->first + (start->count - 1) * start->stride : 0);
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
