#include "response.h"

#include "csv.h"
#include "json.h"
#include "output.h"
#include "picture.h"
#include "report.h"
#include "values.h"

#include <math.h>
#include <string.h>

/* Lines of key figures under a terminal's picture. */
enum { FIGURE_ROWS = 6 };

bilin_response_request read_request(const Arguments *arguments, bilin_stimulus stimulus) {
    require_with(arguments, OPTION_DISCRETE, OPTION_STEP);
    const Option idle = option_needing_step(arguments);
    const bool variable = idle == OPTION_METHOD &&
                          strcmp(value_of(arguments, OPTION_METHOD), bilin_method_describe(BILIN_BDF)->name) == 0;
    if (idle != OPTION_COUNT && !variable && !given(arguments, OPTION_STEP))
        warn("%s has no effect without --dt: error control picks the method and the delay model", flag_of(idle));

    bilin_response_request request = {.stimulus = stimulus, .discrete = given(arguments, OPTION_DISCRETE)};
    request.tolerance = positive_option(arguments, OPTION_TOLERANCE, PLAIN_NUMBER);
    if (request.tolerance >= 1)
        refuse_value(OPTION_TOLERANCE, value_of(arguments, OPTION_TOLERANCE), "it is relative, and must be below 1");
    static const char *const solvers[] = {
        [BILIN_NEWTON] = "newton", [BILIN_BROYDEN] = "broyden", [BILIN_DIRECT] = "direct"};
    if (given(arguments, OPTION_SOLVER))
        request.solver =
            (bilin_solver)read_choice(OPTION_SOLVER, value_of(arguments, OPTION_SOLVER), solvers, COUNT_OF(solvers));
    request.horizon = positive_option(arguments, OPTION_TIME, DURATION);
    request.at = list_option(arguments, OPTION_AT_TIMES, DURATION, &request.at_count);
    return request;
}

static bilin_status run_curve(const Curves *curves, size_t index, bilin_response_request request,
                              bilin_response **response, bilin_report *report) {
    const bool continuous = curves->samplings[index].step == 0;
    request.sampling =
        continuous && curves->samplings[index].method != BILIN_BDF ? (bilin_sampling){0} : curves->samplings[index];
    request.discrete = request.discrete && !continuous;
    return bilin_simulate(curves->models[index], &request, response, report);
}

static bool is_unstable(const bilin_model *model) {
    bilin_stability *stability;
    const bool unstable =
        bilin_find_stability(model, NULL, &stability, NULL) == BILIN_OK && stability->verdict == BILIN_UNSTABLE;
    bilin_free(stability);
    return unstable;
}

/* The longest of the horizons that the curves would get on their own. Those of unstable models count only if there are
 * no others, since over such a time they dwarf the rest. */
static double shared_horizon(const Curves *curves, bilin_response_request request) {
    double of_bounded = 0, of_unstable = 0;
    for (size_t index = 0; index < curves->count; index++) {
        double *longest = is_unstable(curves->models[index]) ? &of_unstable : &of_bounded;
        bilin_response *response;
        if (run_curve(curves, index, request, &response, NULL) == BILIN_OK && response->count > 0)
            *longest = fmax(*longest, response->t[response->count - 1]);
        bilin_free(response);
    }
    return of_bounded > 0 ? of_bounded : of_unstable;
}

static void simulate_curves(const Curves *curves, bilin_response_request request, const bilin_response **responses) {
    const bool sharing = curves->count > 1 && request.horizon == 0 && !request.at && !request.input.values;
    bilin_response_request shared = request;
    if (sharing)
        shared.horizon = shared_horizon(curves, request);
    for (size_t index = 0; index < curves->count; index++) {
        bilin_response *response;
        set_subject(curves->labels[index]);
        bilin_status status = run_curve(curves, index, shared, &response, messages());
        if (status != BILIN_OK && sharing) /* a fast or unstable curve may not last as long as the slowest */
            status = run_curve(curves, index, request, &response, messages());
        check(status);
        keep(response);
        responses[index] = response;
        if (response->summary && *response->summary)
            note("%s", response->summary);
    }
    set_subject(NULL);
}

static double time_at(const bilin_response *response, size_t row) {
    return tidy(response->t[row], response->t[0]);
}

static void write_metrics_json(const bilin_output *signal) {
    const bilin_metrics *metrics = &signal->metrics;
    json_open_object(signal->name);
    json_number("final", metrics->final);
    json_number("rise_time", metrics->rise_time);
    json_number("settling_time", metrics->settling_time);
    json_number("overshoot", metrics->overshoot);
    json_number("undershoot", metrics->undershoot);
    json_number("peak", metrics->peak);
    json_number("peak_time", metrics->peak_time);
    json_close_object();
}

static void write_members(const void *results, size_t index) {
    const bilin_response *response = ((const bilin_response *const *)results)[index];
    json_open_list("t");
    for (size_t row = 0; row < response->count; row++)
        json_number(NULL, time_at(response, row));
    json_close_list();
    json_open_object("outputs");
    for (size_t column = 0; column < response->output_count; column++)
        json_numbers(response->outputs[column].name, response->outputs[column].values, response->count);
    json_close_object();
    json_number("error_estimate", response->error_estimate);
    json_string("summary", response->summary);
    if (response->failure)
        json_string("failure", response->failure);
    if (response->work.steps > 0) {
        json_open_object("stats");
        json_number("steps", (double)response->work.steps);
        json_number("evaluations", (double)response->work.evaluations);
        json_number("factorizations", (double)response->work.factorizations);
        json_number("iterations_per_step", response->work.iterations);
        json_close_object();
    }
    if (response->stimulus != BILIN_STEP)
        return;
    json_open_object("metrics");
    for (size_t column = 0; column < response->output_count; column++)
        write_metrics_json(&response->outputs[column]);
    json_close_object();
}

/* A table has one header, so overlaid models must have as many outputs. */
static void require_like_outputs(const Curves *curves, const bilin_response *const *responses) {
    for (size_t index = 1; index < curves->count; index++)
        if (responses[index]->output_count != responses[0]->output_count)
            fail(EXIT_REFUSED, "the models have unlike numbers of outputs, which one table cannot hold; pick one with "
                               "--to, or use --json");
}

static void note_work(const Curves *curves, const bilin_response *const *responses) {
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_work *work = &responses[index]->work;
        set_subject(curves->labels[index]);
        if (work->steps == 0)
            note("a transfer function is run as a whole, with no loop to iterate on");
        else
            note("%zu steps, %zu evaluations, %zu factorizations, %.2f iterations a step", work->steps,
                 work->evaluations, work->factorizations, work->iterations);
    }
    set_subject(NULL);
}

static void write_table(const Curves *curves, const bilin_response *const *responses) {
    require_like_outputs(curves, responses);
    write_label_header(curves);
    csv_text("t");
    for (size_t column = 0; column < responses[0]->output_count; column++)
        csv_text(responses[0]->outputs[column].name);
    csv_end_row();
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_response *response = responses[index];
        for (size_t row = 0; row < response->count; row++) {
            csv_text(curves->labels[index]);
            csv_number(time_at(response, row));
            for (size_t column = 0; column < response->output_count; column++)
                csv_number(response->outputs[column].values[row]);
            csv_end_row();
        }
    }
}

static void write_raw(const bilin_response *response) {
    for (size_t row = 0; row < response->count; row++)
        for (size_t column = 0; column < response->output_count; column++)
            fwrite(&response->outputs[column].values[row], sizeof(double), 1, output());
}

static const char *percent_text(double value) {
    return isnan(value) ? "none" : format_text("%.4g %%", value);
}

static void report_metrics(const bilin_metrics *metrics) {
    report_line("final value", "%s", figure_text(metrics->final));
    report_line("rise time", "%s", figure_text(metrics->rise_time));
    report_line("settling time", "%s", figure_text(metrics->settling_time));
    report_line("overshoot", "%s", percent_text(metrics->overshoot));
    if (metrics->undershoot > 0)
        report_line("undershoot", "%s", percent_text(metrics->undershoot));
    if (isfinite(metrics->peak_time))
        report_line("peak", "%s at t = %s", figure_text(metrics->peak), figure_text(metrics->peak_time));
}

static void report_extremes(const bilin_response *response, const double *values) {
    size_t lowest = 0, highest = 0;
    const size_t last = response->count - 1;
    for (size_t row = 1; row <= last; row++) {
        lowest = values[row] < values[lowest] ? row : lowest;
        highest = values[row] > values[highest] ? row : highest;
    }
    report_line("highest", "%.6g at t = %.6g", values[highest], time_at(response, highest));
    report_line("lowest", "%.6g at t = %.6g", values[lowest], time_at(response, lowest));
    report_line("last", "%.6g at t = %.6g", values[last], time_at(response, last));
}

/* Several step responses get a row each. */
static void compare_metrics(const Curves *curves, const bilin_response *const *responses) {
    csv_headings("final value,rise time,settling time,overshoot %");
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_metrics *metrics = &responses[index]->outputs[0].metrics;
        const double figures[] = {metrics->final, metrics->rise_time, metrics->settling_time, metrics->overshoot};
        for (size_t column = 0; column < COUNT_OF(figures); column++)
            csv_text(figure_text(figures[column]));
        fprintf(output(), "   %s", curves->labels[index]);
        csv_end_row();
    }
}

static void report_figures(const Curves *curves, const bilin_response *const *responses) {
    if (curves->count > 1 && responses[0]->stimulus == BILIN_STEP) {
        compare_metrics(curves, responses);
        return;
    }
    for (size_t index = 0; index < curves->count; index++) {
        const bilin_response *response = responses[index];
        for (size_t column = 0; column < response->output_count && response->count > 0; column++) {
            const bilin_output *signal = &response->outputs[column];
            report_heading(join_labels(curves->labels[index], response->output_count > 1 ? signal->name : NULL));
            if (response->stimulus == BILIN_STEP && isfinite(signal->metrics.final))
                report_metrics(&signal->metrics);
            else
                report_extremes(response, signal->values);
        }
    }
}

ExitStatus present_responses(const Arguments *arguments, const Curves *curves, bilin_response_request request) {
    const bilin_response **responses = allocate(curves->count, sizeof(const bilin_response *));
    request.without_metrics =
        !given(arguments, OPTION_JSON) && !given(arguments, OPTION_PLOT) && (!is_for_reading(arguments) || request.at);
    simulate_curves(curves, request, responses);

    if (given(arguments, OPTION_STATS))
        note_work(curves, responses);

    const bilin_canvas *canvas = choose_canvas(arguments, FIGURE_ROWS);
    if (canvas)
        check_drawing(canvas,
                      bilin_plot_responses(responses, labels_to_draw(curves), curves->count, canvas, messages()));

    if (given(arguments, OPTION_JSON))
        write_curves_json(curves, write_members, responses);
    else if (is_for_reading(arguments) && !request.at)
        report_figures(curves, responses);
    else if (given(arguments, OPTION_RAW) && !is_for_reading(arguments))
        write_raw(responses[0]);
    else
        write_table(curves, responses);

    ExitStatus status = EXIT_DONE;
    for (size_t index = 0; index < curves->count; index++) {
        if (responses[index]->failure)
            tell_error(format_text("%s; the samples before that are kept", responses[index]->failure));
        if (responses[index]->failure || responses[index]->tolerance_missed)
            status = EXIT_NOT_COMPUTED;
    }
    return status;
}

ExitStatus respond_to(const Arguments *arguments, bilin_stimulus stimulus) {
    const bilin_response_request request = read_request(arguments, stimulus);
    return present_responses(arguments, read_curves(arguments), request);
}
