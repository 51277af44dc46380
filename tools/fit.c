#include "band.h"
#include "commands.h"
#include "json.h"
#include "models.h"
#include "output.h"
#include "picture.h"
#include "report.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file's kind is judged by this much of its start. */
enum { SAMPLE_BYTES = 1 << 16 };

/* A pipe can be read only once, so it is copied to a file that then stands in for standard input. */
static void spool(const char *path) {
    FILE *pipe = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb"), *copy = tmpfile();
    if (!pipe || !copy)
        fail(EXIT_REFUSED, "cannot read %s: %s", file_title(path), strerror(errno));
    char *bytes = allocate(SAMPLE_BYTES, 1);
    for (size_t size; (size = fread(bytes, 1, SAMPLE_BYTES, pipe)) > 0 && !ferror(copy);)
        fwrite(bytes, 1, size, copy);
    if (ferror(pipe) || fflush(copy) != 0 || ferror(copy) || dup2(fileno(copy), STDIN_FILENO) < 0)
        fail(EXIT_REFUSED, "cannot read %s: %s", file_title(path), strerror(errno));
    fclose(copy);
    if (pipe != stdin)
        fclose(pipe);
    lseek(STDIN_FILENO, 0, SEEK_SET);
}

/* Whether most lines with digits hold nothing but numbers, in any encoding. A model has brackets around its rows. */
static bool holds_rows(const char *path) {
    const int file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    unsigned char *bytes = allocate(SAMPLE_BYTES, 1);
    const ssize_t size = pread(file, bytes, SAMPLE_BYTES, 0);
    close(file);
    size_t rows = 0, others = 0;
    bool digits = false, words = false;
    int depth = 0;
    for (ssize_t index = 0; index < size; index++) {
        const int byte = bytes[index];
        depth += (byte == '[') - (byte == ']');
        digits |= isdigit(byte) != 0;
        words |= depth > 0 || (byte != 0 && strchr("=(*^/s", byte));
        if (byte == '\n' || byte == '\r') {
            *(words ? &others : &rows) += digits;
            digits = words = false;
        }
    }
    return rows > others && rows > 2;
}

static bool ends_in(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

/* Tells a table from a model. `path` becomes "-" if its content had to be moved there. */
static bool names_a_table(const char **path) {
    if (!names_a_file(*path) || ends_in(*path, ".tf"))
        return false;
    if (ends_in(*path, ".csv") || ends_in(*path, ".tsv"))
        return true;
    struct stat status;
    if (strcmp(*path, "-") == 0 || (stat(*path, &status) == 0 && S_ISFIFO(status.st_mode))) {
        spool(*path);
        *path = "-";
    }
    return holds_rows(*path);
}

static const bilin_fit *find_fit(const Arguments *arguments) {
    const bilin_fit_request request = read_fit_request(arguments);
    Arguments own = *arguments;
    bilin_fit *fit;
    if (names_a_table(&own.model)) {
        static const Option for_models[] = {OPTION_SET, OPTION_OF, OPTION_FROM, OPTION_TO};
        for (size_t index = 0; index < COUNT_OF(for_models); index++)
            if (given(arguments, for_models[index]))
                fail(EXIT_REFUSED, "%s applies to a model, and %s is a table", flag_of(for_models[index]),
                     file_title(arguments->model));
        check(bilin_fit_table(own.model, &request, &fit, messages()));
    } else {
        check(bilin_fit_model(read_model(&own), &request, &fit, messages()));
    }
    keep(fit);
    return fit;
}

static void write_json(const bilin_fit *fit) {
    json_open_object(NULL);
    json_integer("order", (long)fit->order);
    json_complexes("zeros", fit->zeros, fit->zero_count);
    json_complexes("poles", fit->poles, fit->order);
    json_number("gain", fit->gain);
    json_number("max_error", fit->max_error);
    json_number("max_error_w", fit->max_error_w);
    json_number("rms_error", fit->rms_error);
    json_numbers("band", (const double[]){fit->low, fit->high}, 2);
    json_number("tolerance", fit->tolerance);
    json_bool("relative", fit->relative);
    json_bool("met", fit->met);
    json_string("model", fit->formula);
    json_close_object();
}

/* One factor a line. A line that starts with an operator, or is inside brackets, goes on from the one before. The
 * comments hold no comma, so that the whole text can be the value of a --set. */
static void write_model(const Arguments *arguments, const bilin_fit *fit) {
    fprintf(output(), "# A fit of order %zu to %s from %.6g to %.6g rad/s.\n", fit->order, subject_title(arguments),
            fit->low, fit->high);
    fprintf(output(), "# Its largest error is %.3g of the %s and lies at %.4g rad/s.\n", fit->max_error,
            fit->relative ? "gain" : "band's largest gain", fit->max_error_w);
    for (const char *at = fit->formula; *at; at++)
        if (*at == '/' || (*at == '*' && at[1] == '('))
            fprintf(output(), "\n    %c ", *at);
        else
            fputc(*at, output());
    fputc('\n', output());
}

static void tell_of_shortfall(const Arguments *arguments, const bilin_fit *fit) {
    const char *mend = given(arguments, OPTION_ORDER) ? "raise --order or --tol"
                       : fit->measured
                           ? format_text("more poles would only follow the table's scatter, whose root mean square is "
                                         "%.2g: raise --tol, or fix --order",
                                         fit->rms_error)
                           : "narrow --band, or raise --tol";
    warn("the tolerance of %g was not met: the best error reached is %.3g, at order %zu; %s", fit->tolerance,
         fit->max_error, fit->order, mend);
}

static ExitStatus run(const Arguments *arguments) {
    const bilin_fit *fit = find_fit(arguments);
    const bilin_canvas *canvas = given(arguments, OPTION_PLOT) ? choose_canvas(arguments, 0) : NULL;
    if (canvas)
        check_drawing(canvas, bilin_plot_fit(fit, canvas, messages()));
    if (given(arguments, OPTION_JSON))
        write_json(fit);
    else
        write_model(arguments, fit);
    if (!fit->met)
        tell_of_shortfall(arguments, fit);
    return fit->met ? EXIT_DONE : EXIT_NOT_COMPUTED;
}

const Command fit_command = {
    .name = "fit",
    .summary = "A stable rational stand-in for a model or a measured response",
    .options = MODEL_OPTIONS | PLOT_OPTIONS | FIT_OPTIONS | TAKES(FROM) | TAKES(TO),
    .examples = {"bilin fit 'exp(-sqrt(s))' --band 0.01:100 --plot fit.png",
                 "bilin fit 's^-0.5' --band 0.1Hz:1kHz --relative --tol 1e-2",
                 "bilin bode 'exp(-s)/(s+1)' --band 0.1:5 | bilin fit - --order 4"},
    .run = run,
};
