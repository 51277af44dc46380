/* A form as text. */
#ifndef MODEL_FORMULA_H
#define MODEL_FORMULA_H

#include "model/form.h"

/* An expression of the language, with numbers to that many digits. One that would be very long ends in "...". */
const char *form_text(Scope *scope, const Form *form, int digits);

#endif
