/* The code of an exported file, after its opening comment. */
#ifndef FORMATS_C_SOURCE_H
#define FORMATS_C_SOURCE_H

#include "base/text.h"
#include "fitting/trial.h"

/* NAME_state, NAME_reset and NAME_step. */
void c_write_program(Text *source, const Program *program, const char *name);

/* NAME_STAGES and NAME_coefficients. */
void c_write_biquads(Text *source, Biquads biquads, const char *name);

#endif
