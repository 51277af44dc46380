#include "picture.h"

#include "band.h"
#include "models.h"
#include "output.h"
#include "process.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, USUAL_ROWS = 24, FEWEST_COLUMNS = 40, MOST_COLUMNS = 140, FEWEST_ROWS = 18, MOST_ROWS = 40 };

/* The command line above the picture, a note, and the prompt below. */
enum { SURROUNDING_ROWS = 3 };

bool is_for_reading(const Arguments *arguments) {
    return output_is_terminal() && !given(arguments, OPTION_JSON);
}

static int clamp(int value, int lowest, int highest) {
    return value < lowest ? lowest : value > highest ? highest : value;
}

const bilin_canvas *choose_canvas(const Arguments *arguments, int text_rows) {
    const bool few_points = given(arguments, OPTION_AT_TIMES) || given(arguments, OPTION_AT_FREQUENCIES);
    if (!given(arguments, OPTION_PLOT) && (few_points || !is_for_reading(arguments)))
        return NULL;
    bilin_canvas *canvas = allocate(1, sizeof *canvas);
    canvas->title = given(arguments, OPTION_TITLE) ? value_of(arguments, OPTION_TITLE) : subject_title(arguments);
    canvas->hertz = speaks_hertz(arguments);
    canvas->time_unit = value_of(arguments, OPTION_TIME_UNIT);
    canvas->path = value_of(arguments, OPTION_PLOT);
    if (canvas->path)
        return canvas;
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
        size = (struct winsize){.ws_col = USUAL_COLUMNS, .ws_row = USUAL_ROWS};
    canvas->terminal = stdout;
    canvas->columns = clamp(size.ws_col - 1, FEWEST_COLUMNS, MOST_COLUMNS);
    canvas->rows = clamp(size.ws_row - text_rows - SURROUNDING_ROWS, FEWEST_ROWS, MOST_ROWS);
    return canvas;
}

void check_drawing(const bilin_canvas *canvas, bilin_status status) {
    if (status != BILIN_OK && !canvas->path)
        warn("no picture: %s", messages()->error);
    else
        check(status);
}
