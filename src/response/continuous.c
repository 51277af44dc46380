#include "response/continuous.h"

#include "base/text.h"
#include "model/atom.h"
#include "response/echoes.h"
#include "response/runner.h"
#include "response/trajectory.h"

#include <math.h>

/* Each means is first tried with this share of the effort. */
static const double FIRST_EFFORT = 1.0 / 64;

/* At full effort: the most products in an expansion into echoes; the most terms of their modes that are summed; and the
 * most echoes that get a ladder each. All are about a second's work. */
static const double ECHO_PRODUCTS = 30000, ECHO_WORK = 2e8, ECHO_LADDERS = 60;

/* Echoes cancel, so each is found to this share of the tolerance. */
static const double ECHO_SHARE = 1e-2;

/* An expression is first tabled at about so many times, and at the most, at full effort, at so many. */
static const double FIRST_ROWS = 1021, MOST_ROWS = 1 << 21;

const Form *visible_part(Algebra *algebra, const Form *form) {
    Rational rational = form->rational;
    Root *roots = scope_copy(algebra->scope, rational.roots, rational.count, sizeof(Root));
    for (Root *root = roots; root < roots + rational.count; root++) {
        root->branch = true;
        if (root->power < 0 && creal(root->at) > 0 && rational_power_at(rational, root->at, 1) > 0)
            scope_warn(algebra->scope, "the unstable mode at s = %s is cancelled, and hidden from this response",
                       text_root(algebra->scope, root->at));
    }
    rational.roots = roots;
    return form_is_zero(form) ? form_constant(algebra, 0)
                              : form_with_rational(algebra, form, rational_reduce(algebra->scope, rational));
}

static Answer no_answer(const Question *question) {
    return (Answer){NEW(question->algebra->scope, double, question->count), INFINITY, 0, "", false};
}

static void raise_peak(Answer *answer, size_t count) {
    for (size_t i = 0; i < count; i++)
        answer->peak = isfinite(answer->values[i]) ? fmax(answer->peak, fabs(answer->values[i])) : answer->peak;
}

static double last_time(const Question *question) {
    return question->times[question->count - 1];
}

static bool has_modes(const Form *form) {
    return form_is_rational(form) && rational_degree(form->rational) <= 0;
}

static Answer follow_table(const Question *question, const Drive *table) {
    const Fractions fractions = rational_fractions(question->algebra->scope, question->form->rational);
    Answer answer = no_answer(question);
    answer.error = modes_follow_table(&fractions, table, question->times, question->count, answer.values);
    answer.method = "exact, by partial fractions over each segment of the table";
    raise_peak(&answer, question->count);
    for (size_t i = 0; i < question->count; i++)
        if (!isfinite(answer.values[i]) && fractions.count > 0 && creal(fractions.items[0].pole) > 0)
            fail_overflow(question->algebra->scope, table->start + question->times[i]);
    return answer;
}

static Answer by_table(const Question *question) {
    const bool fits = question->drive != NULL && question->drive->waveform == NULL && has_modes(question->form);
    return fits ? follow_table(question, question->drive) : (Answer){.error = INFINITY};
}

/* For an expression whose breaks are too close for any one step: a table has them all, wherever they are. */
static Answer by_tabling(const Question *question) {
    const Drive *drive = question->drive;
    Answer coarse = {.error = INFINITY};
    if (drive == NULL || drive->waveform == NULL || drive->break_count == 0 || !has_modes(question->form))
        return coarse;
    const double pieces = FIRST_ROWS + (double)drive->break_count;
    for (size_t parts = 3; pieces * (double)parts <= question->effort * MOST_ROWS; parts = 2 * parts + 1) {
        const Drive table = drive_table(drive, last_time(question), last_time(question) / FIRST_ROWS, parts);
        Answer fine = follow_table(question, &table);
        double difference = coarse.values != NULL ? 0 : INFINITY;
        for (size_t i = 0; i < question->count && coarse.values != NULL; i++)
            difference = fmax(difference, fabs(fine.values[i] - coarse.values[i]));
        fine.error += difference;
        fine.method = text_format(drive->scope, "partial fractions over %zu segments of the input", table.count - 1);
        coarse = fine;
        if (fine.error <= question->tolerance * fine.peak)
            break;
    }
    return coarse;
}

static Answer by_trajectory(const Question *question) {
    Scope *scope = question->algebra->scope;
    const double end = last_time(question);
    const Problem problem = problem_new(question->algebra, question->form, question->drive, end > 0 ? end : 1);
    const Trajectory found =
        trajectory_for(&problem, question->times, question->count, question->tolerance, question->effort);
    Answer answer = {NEW(scope, double, question->count), found.error, found.peak, "exact, by partial fractions",
                     found.capped};
    for (size_t i = 0; i < question->count; i++)
        answer.values[i] = trajectory_value(&found, question->times[i]);
    raise_peak(&answer, question->count);
    if (end <= 0 && found.modes == NULL)
        answer.method = "exact, by its limit at the start";
    if (found.rungs.count > 0)
        answer.method = text_format(scope, "radau5, steps from %.3g to %.3g s", found.rungs.items[0].run.step,
                                    found.rungs.items[found.rungs.count - 1].run.step);
    return answer;
}

typedef struct Summation {
    const Question *question;
    Answer answer;
} Summation;

/* The share of the full effort that these echoes would take. */
static double echo_effort(const Question *question, Echoes echoes) {
    const Drive *drive = question->drive;
    const double points = (double)question->count + (drive != NULL ? (double)drive->count : 0);
    double effort = 0;
    for (size_t i = 0; i < echoes.count; i++) {
        const Form *term = echoes.items[i];
        const double order = rational_order(term->rational, -1);
        const bool modal = term->count == 0 && rational_is_whole(term->rational) && (drive == NULL || !drive->waveform);
        effort += modal ? (points + 64) * (order + 1) * (order + 8) / ECHO_WORK : 1 / ECHO_LADDERS;
    }
    return effort;
}

static void sum_echoes(void *data) {
    const Question *question = ((Summation *)data)->question;
    Scope *scope = question->algebra->scope;
    scope->quiet++;
    const Echoes echoes =
        form_echoes(question->algebra, question->form, last_time(question), question->effort * ECHO_PRODUCTS);
    if (echo_effort(question, echoes) > question->effort)
        return;
    Answer sum = no_answer(question);
    sum.error = 0;
    for (size_t k = 0; k < echoes.count; k++) {
        const Mark mark = scope_mark(scope);
        Algebra own = algebra_start(scope, question->algebra);
        const Answer echo = solve_continuous(
            (Question){&own, visible_part(&own, echoes.items[k]), question->drive, question->times, question->count,
                       ECHO_SHARE * question->tolerance, FIRST_EFFORT * question->effort});
        for (size_t i = 0; i < question->count; i++) {
            sum.values[i] += echo.values[i];
            sum.error = isfinite(sum.values[i]) ? sum.error : INFINITY;
        }
        sum.error += echo.error;
        scope_release(scope, mark);
    }
    raise_peak(&sum, question->count);
    sum.method =
        text_format(scope, "the method of steps, as a sum of %zu echo%s", echoes.count, echoes.count == 1 ? "" : "es");
    ((Summation *)data)->answer = sum;
}

static Answer by_echoes(const Question *question) {
    Summation summation = {question, {.error = INFINITY}};
    if (form_is_delayed(question->form))
        scope_attempt(question->algebra->scope, sum_echoes, &summation);
    return summation.answer;
}

static double relative_error(const Answer *answer) {
    return answer->error == 0 ? 0 : answer->error / answer->peak;
}

/* The model's leading delay just moves the clock. */
Answer solve_continuous(Question question) {
    static const struct {
        Answer (*solve)(const Question *question);
        bool first;
    } MEANS[] = {{by_table, true},    {by_echoes, true},  {by_trajectory, true},
                 {by_tabling, false}, {by_echoes, false}, {by_trajectory, false}};
    Scope *scope = question.algebra->scope;
    const double delay = question.form->delay, effort = question.effort;
    double *times = NEW(scope, double, question.count);
    for (size_t i = 0; i < question.count; i++)
        times[i] = fabs(question.times[i] - delay) <= SAME_INSTANT * delay ? 0 : question.times[i] - delay;
    question.times = times;
    question.form = form_with_delay(question.algebra, question.form, 0);
    Answer best = {.error = INFINITY};
    for (size_t k = 0; k < COUNT_OF(MEANS); k++) {
        question.effort = MEANS[k].first ? FIRST_EFFORT * effort : effort;
        const Answer answer = MEANS[k].solve(&question);
        const bool met = answer.values != NULL && !answer.capped && relative_error(&answer) <= question.tolerance;
        if (answer.values != NULL && (met || !(relative_error(&best) < relative_error(&answer))))
            best = answer;
        if (met)
            break;
    }
    return best;
}
