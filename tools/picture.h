/* Decides where a command's picture goes. */
#ifndef TOOLS_PICTURE_H
#define TOOLS_PICTURE_H

#include "bilin/plot.h"
#include "options.h"

/* Whether the results are for a person at a terminal, and not JSON or CSV for a program. */
bool is_for_reading(const Arguments *arguments);

/* The --plot file if there is one, or else the terminal if a person is reading, or else NULL. The few points of
 * --at are not drawn on a terminal. `text_rows` of the terminal are left for what follows the picture. */
const bilin_canvas *choose_canvas(const Arguments *arguments, int text_rows);

/* A file that cannot be drawn ends the command. On a terminal the figures are still worth having, so it warns. */
void check_drawing(const bilin_canvas *canvas, bilin_status status);

#endif
