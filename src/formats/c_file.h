/* An exported file: a comment that says what it is and how good, and then its code. */
#ifndef FORMATS_C_FILE_H
#define FORMATS_C_FILE_H

#include "fitting/firmware.h"

/* `title` may be NULL. */
const char *c_file_text(Scope *scope, const Firmware *firmware, const char *name, const char *title);

#endif
