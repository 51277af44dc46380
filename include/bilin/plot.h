/* Pictures, drawn by gnuplot. A file is replaced only once its new content is whole. */
#ifndef BILIN_PLOT_H
#define BILIN_PLOT_H

#include "bilin/analysis.h"
#include "bilin/fit.h"
#include "bilin/response.h"

#include <stdio.h>

/* Where a picture goes, and what it is called. */
typedef struct bilin_canvas {
    const char *path; /* ends in .png, .svg, .pdf, or .gp for a script that holds its data; NULL for a terminal */
    FILE *terminal;   /* receives the picture as text if there is no path */
    int columns, rows;
    const char *title;     /* names the model; may be NULL */
    bool hertz;            /* a Bode plot or a fit shows its frequencies in Hz, not rad/s */
    const char *time_unit; /* what a time response calls the model's unit of time; NULL for seconds */
} bilin_canvas;

/* Overlays `count` time responses. `labels` names each, and may be NULL for one. Step metrics are marked on one. */
BILIN_API bilin_status bilin_plot_responses(const bilin_response *const *responses, const char *const *labels,
                                            size_t count, const bilin_canvas *canvas, bilin_report *report);

/* Overlays `count` frequency responses. */
BILIN_API bilin_status bilin_plot_bode(const bilin_bode *const *curves, const char *const *labels, size_t count,
                                       const bilin_canvas *canvas, bilin_report *report);

/* Overlays `count` Nyquist curves, each with its N, P and Z. Margins are marked on one. */
BILIN_API bilin_status bilin_plot_nyquist(const bilin_nyquist *const *curves, const char *const *labels, size_t count,
                                          const bilin_canvas *canvas, bilin_report *report);

/* Draws a pole map. */
BILIN_API bilin_status bilin_plot_roots(const bilin_roots *roots, const bilin_canvas *canvas, bilin_report *report);

/* Draws the root locus if the sweep kept roots; otherwise the count of unstable roots over its parameters. */
BILIN_API bilin_status bilin_plot_sweep(const bilin_sweep *sweep, const bilin_canvas *canvas, bilin_report *report);

/* Draws both responses, and the error. */
BILIN_API bilin_status bilin_plot_fit(const bilin_fit *fit, const bilin_canvas *canvas, bilin_report *report);

/* Draws the methods' stability regions and damping curves. */
BILIN_API bilin_status bilin_plot_methods(const bilin_canvas *canvas, bilin_report *report);

#endif
