/* Expressions in the time t, as inputs. */
#ifndef LANGUAGE_WAVEFORM_H
#define LANGUAGE_WAVEFORM_H

#include "base/scope.h"

#include <stdint.h>

typedef struct Waveform Waveform;

Waveform *waveform_parse(Scope *scope, const char *text);

/* Whether it has none of the functions that can jump or kink. */
bool waveform_is_smooth(const Waveform *waveform);

/* The value at a time, which may be NaN or infinite. `*piece` is a hash of the side that each of step, sign, abs, min,
 * max, sat and deadzone took: it changes where the waveform has a jump or a kink. step(0) is 1. */
double waveform_value(Waveform *waveform, double t, uint64_t *piece);

#endif
