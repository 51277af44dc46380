/* What a form does at high frequency, and the frequencies between which it does anything else. */
#ifndef MODEL_ASYMPTOTE_H
#define MODEL_ASYMPTOTE_H

#include "model/form.h"

/* Far out in the right half-plane, up to the axis, the form is close to s^power * echoes(s), where `echoes` is made of
 * constants and delays alone. The power is -INFINITY for a form that falls faster than every power. */
typedef struct Asymptote {
    double power;
    const Form *echoes; /* NULL if the asymptote is unknown */
} Asymptote;

Asymptote form_asymptote(Algebra *algebra, const Form *form);

/* Fails if the form's response would start before its input. */
void check_causal(Scope *scope, const Form *form);

typedef struct Band {
    double low, high;
} Band;

/* The lowest and the highest corner frequency; both 1 for a form that has none. */
Band form_corners(Scope *scope, const Form *form);

/* The lowest of those that its roots, delays and terms show, without those that only its series does. */
double form_lowest_written_corner(Scope *scope, const Form *form);

#endif
