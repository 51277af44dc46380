/* What the heading of a column in a frequency response means. */
#ifndef FORMATS_FREQUENCY_LABELS_H
#define FORMATS_FREQUENCY_LABELS_H

#include "tables/table_header.h"

typedef enum Role { ROLE_FREQUENCY, ROLE_REAL, ROLE_IMAGINARY, ROLE_GAIN, ROLE_PHASE, ROLE_NONE } Role;

typedef struct Meaning {
    Role role;
    const char *unit; /* NULL if the heading names none that is known */
    double factor;    /* takes a frequency to rad/s, a phase to radians, and decibels to nepers; 0 for a plain gain */
} Meaning;

/* "Freq (kHz)", "f_Hz", "omega", "Re", "|H| [dB]", "phaseDeg". */
Meaning column_meaning(Scope *scope, const Column *column);

/* Whether the heading starts with a minus sign, as the "-Im(Z)" and "-Phase" of impedance analysers do. */
bool column_is_negated(const Column *column);

#endif
