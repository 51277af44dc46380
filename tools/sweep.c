#include "commands.h"
#include "csv.h"
#include "json.h"
#include "models.h"
#include "picture.h"
#include "report.h"
#include "sampling.h"
#include "values.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { FIGURE_ROWS = 3, USUAL_LOCUS_ROOTS = 10 };

static bool varies_step(const bilin_axis *axis) {
    return strcmp(axis->name, "dt") == 0;
}

static bilin_axis read_axis(const char *text) {
    const char *grid;
    bilin_axis axis = {.name = split_name(text, &grid)};
    const Words parts = split(grid, ':');
    axis.logarithmic = parts.count == 4 && strcmp(parts.items[3], "log") == 0;
    if (!axis.name || (parts.count != 3 && !axis.logarithmic))
        refuse_value(OPTION_VARY, text, "expected NAME=LO:HI:N or NAME=LO:HI:N:log, as in K=0:5:100");
    const Quantity quantity = varies_step(&axis) ? DURATION : PLAIN_NUMBER;
    axis.low = read_number(OPTION_VARY, parts.items[0], quantity);
    axis.high = read_number(OPTION_VARY, parts.items[1], quantity);
    axis.count = read_count(OPTION_VARY, parts.items[2]);
    if (axis.low > axis.high || (axis.low == axis.high && axis.count > 1))
        refuse_value(OPTION_VARY, text, "the low end must be below the high end");
    if (axis.low <= 0 && (axis.logarithmic || varies_step(&axis)))
        refuse_value(OPTION_VARY, text, "%s must be above zero", axis.logarithmic ? "a logarithmic range" : "a step");
    return axis;
}

static void read_axes(const Arguments *arguments, bilin_sweep_request *request) {
    const Words *texts = &arguments->values[OPTION_VARY];
    if (texts->count == 0 || texts->count > COUNT_OF(request->axes))
        fail(EXIT_REFUSED, "sweep needs --vary NAME=LO:HI:N, once or twice");
    bool step_varies = false;
    for (size_t index = 0; index < texts->count; index++) {
        request->axes[index] = read_axis(texts->items[index]);
        step_varies = step_varies || varies_step(&request->axes[index]);
        if (index > 0 && strcmp(request->axes[0].name, request->axes[index].name) == 0)
            refuse_value(OPTION_VARY, texts->items[index], "that parameter is varied twice");
    }
    request->axis_count = texts->count;
    if (!step_varies)
        require_step_for_sampling(arguments);
    else if (given(arguments, OPTION_STEP))
        fail(EXIT_REFUSED, "give --dt or --vary dt=..., not both");
}

static void read_shard(const char *text, bilin_sweep_request *request) {
    const Words parts = split(text, '/');
    if (parts.count != 2)
        refuse_value(OPTION_SHARD, text, "expected I/N, as in 3/8");
    request->shard = read_count(OPTION_SHARD, parts.items[0]);
    request->shard_count = read_count(OPTION_SHARD, parts.items[1]);
    if (request->shard > request->shard_count)
        refuse_value(OPTION_SHARD, text, "slices are numbered from 1 to %zu", request->shard_count);
}

/* `user` is the percentage last shown. The line wipes itself, so that a message or the results can take its place. */
static void show_progress(void *user, size_t done, size_t total) {
    size_t *shown = user;
    const size_t percent = total ? 100 * done / total : 100;
    if (percent != *shown)
        fprintf(stderr, "\033[K%zu %% of %zu points\r", percent, total);
    *shown = percent;
}

static const bilin_sweep *compute(const Arguments *arguments) {
    bilin_sweep_request request = {0};
    read_axes(arguments, &request);
    if (given(arguments, OPTION_SHARD))
        read_shard(value_of(arguments, OPTION_SHARD), &request);
    refuse_together(arguments, OPTION_SHARD, OPTION_PLOT);
    require_with(arguments, OPTION_ROOT_COUNT, OPTION_LOCUS);
    if (given(arguments, OPTION_LOCUS)) {
        if (request.axis_count > 1)
            fail(EXIT_REFUSED, "--locus follows one parameter, but --vary is given twice");
        const size_t count = count_option(arguments, OPTION_ROOT_COUNT);
        request.locus_roots = count ? count : USUAL_LOCUS_ROOTS;
    }
    size_t shown = 0;
    if (isatty(STDERR_FILENO)) {
        request.progress = show_progress;
        request.user = &shown;
    }
    const bilin_sampling sampling = read_sampling(arguments);
    const bilin_choices choices = read_choices(arguments);

    bilin_sweep *sweep;
    const bilin_status status =
        bilin_run_sweep(read_source(arguments->model), &choices, &sampling, &request, &sweep, messages());
    if (shown > 0)
        fputs("\033[K", stderr);
    check(status);
    keep(sweep);
    return sweep;
}

static double value_at(const bilin_sweep *sweep, const bilin_sweep_point *point, size_t index) {
    const bilin_axis *axis = &sweep->axes[index];
    return tidy(point->values[index], axis->logarithmic ? 0 : axis->low);
}

static void write_json(const bilin_sweep *sweep, bool locus) {
    json_open_object(NULL);
    json_open_list("parameters");
    for (size_t axis = 0; axis < sweep->axis_count; axis++)
        json_string(NULL, sweep->axes[axis].name);
    json_close_list();
    if (sweep->axis_count == 1) {
        json_open_list("stable_ranges");
        for (size_t index = 0; index < sweep->range_count; index++)
            json_numbers(NULL, sweep->stable_ranges + 2 * index, 2);
        json_close_list();
    }
    json_open_list("points");
    for (size_t index = 0; index < sweep->point_count; index++) {
        const bilin_sweep_point *point = &sweep->points[index];
        json_open_object(NULL);
        json_open_list("values");
        for (size_t axis = 0; axis < sweep->axis_count; axis++)
            json_number(NULL, value_at(sweep, point, axis));
        json_close_list();
        json_string("verdict", bilin_verdict_name(point->verdict));
        json_count("unstable_roots", point->unstable_roots);
        if (locus)
            json_complexes("roots", point->roots, point->root_count);
        json_close_object();
    }
    json_close_list();
    json_close_object();
}

static void write_point_cells(const bilin_sweep *sweep, const bilin_sweep_point *point) {
    for (size_t axis = 0; axis < sweep->axis_count; axis++)
        csv_number(value_at(sweep, point, axis));
    csv_text(bilin_verdict_name(point->verdict));
    if (point->unstable_roots < 0)
        csv_number(point->unstable_roots == BILIN_COUNT_INFINITE ? INFINITY : NAN);
    else
        csv_number((double)point->unstable_roots);
}

/* A locus has a row for each root. */
static void write_table(const bilin_sweep *sweep, bool locus) {
    for (size_t axis = 0; axis < sweep->axis_count; axis++)
        csv_text(sweep->axes[axis].name);
    csv_headings(locus ? "verdict,unstable_roots,re,im" : "verdict,unstable_roots");
    for (size_t index = 0; index < sweep->point_count; index++) {
        const bilin_sweep_point *point = &sweep->points[index];
        size_t root = 0;
        do {
            const bilin_complex place = root < point->root_count ? point->roots[root] : (bilin_complex){NAN, NAN};
            write_point_cells(sweep, point);
            csv_numbers((const double[]){place.re, place.im}, locus ? 2 : 0);
        } while (++root < point->root_count);
    }
}

static const char *range_text(const bilin_sweep *sweep, size_t index) {
    return format_text("%s from %.8g to %.8g", sweep->axes[0].name, sweep->stable_ranges[2 * index],
                       sweep->stable_ranges[2 * index + 1]);
}

static size_t count_of_verdict(const bilin_sweep *sweep, bilin_verdict verdict) {
    size_t count = 0;
    for (size_t index = 0; index < sweep->point_count; index++)
        count += sweep->points[index].verdict == verdict;
    return count;
}

static void write_report(const bilin_sweep *sweep) {
    for (size_t index = 0; index < sweep->range_count; index++)
        report_line(index ? "" : "stable for", "%s", range_text(sweep, index));
    report_line("stable points", "%zu of %zu", count_of_verdict(sweep, BILIN_STABLE), sweep->point_count);
}

/* Whether every point has the same roots, as an open loop has at every gain. */
static bool roots_stand_still(const bilin_sweep *sweep) {
    const bilin_sweep_point *first = sweep->points;
    for (const bilin_sweep_point *point = first; point < first + sweep->point_count; point++) {
        if (point->root_count == 0 || point->root_count != first->root_count)
            return false;
        for (size_t index = 0; index < point->root_count; index++)
            if (point->roots[index].re != first->roots[index].re || point->roots[index].im != first->roots[index].im)
                return false;
    }
    return true;
}

static ExitStatus run(const Arguments *arguments) {
    const bilin_sweep *sweep = compute(arguments);
    const bool locus = given(arguments, OPTION_LOCUS), whole = !given(arguments, OPTION_SHARD);
    const size_t undecided = count_of_verdict(sweep, BILIN_UNDECIDED);
    if (undecided > 0)
        warn("the verdict is undecided at %zu of %zu points", undecided, sweep->point_count);
    if (locus && sweep->point_count > 1 && roots_stand_still(sweep))
        warn("the poles do not move with %s; for the root locus of a loop gain L, give feedback(L)",
             sweep->axes[0].name);

    const bilin_canvas *canvas = whole ? choose_canvas(arguments, FIGURE_ROWS) : NULL;
    if (canvas)
        check_drawing(canvas, bilin_plot_sweep(sweep, canvas, messages()));
    if (given(arguments, OPTION_JSON)) {
        write_json(sweep, locus);
    } else if (whole && is_for_reading(arguments)) {
        write_report(sweep);
    } else {
        write_table(sweep, locus);
        for (size_t index = 0; index < sweep->range_count; index++)
            note("stable for %s", range_text(sweep, index));
    }
    return EXIT_DONE;
}

const Command sweep_command = {
    .name = "sweep",
    .summary = "Stability over one or two parameters; the root locus",
    .options =
        MODEL_OPTIONS | SAMPLING_OPTIONS | PLOT_OPTIONS | TAKES(VARY) | TAKES(SHARD) | TAKES(LOCUS) | TAKES(ROOT_COUNT),
    .examples = {"bilin sweep 'feedback(K*exp(-s)/(s+1))' --vary K=-3:5:50",
                 "bilin sweep 'feedback(K*delay(T)/(s+1))' --vary K=0:8:40 --vary T=0.1:3:30",
                 "bilin sweep 'feedback(K/(s*(s+1)(s+2)))' --vary K=0.01:50:200:log --locus"},
    .run = run,
};
