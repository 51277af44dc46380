/* A rational function as a chain of real sections of order 2 at most. */
#ifndef ALGEBRA_CASCADE_H
#define ALGEBRA_CASCADE_H

#include "algebra/rational.h"

/* gain * (s - zeros[0]).../((s - poles[0])...). A complex root comes with its conjugate. */
typedef struct Section {
    long double gain;
    int zero_count, pole_count;
    double complex zeros[2], poles[2];
} Section;

typedef struct Cascade {
    size_t count; /* at least 1 */
    Section *sections;
} Cascade;

/* Each zero joins the nearest poles, and sharp sections alternate with flat ones, so that no signal inside the chain
 * is much larger or smaller than its ends. Every section is proper if the function is. */
Cascade cascade_of(Scope *scope, Rational rational);

/* The same for a function of w. Rounding a section's coefficients moves its poles by the inverse of their distance
 * apart, and in z all slow poles are close; so the slowest real pole goes with the fastest, and so on inwards, and real
 * zeros join the slowest poles that are free. Such sections would cost an integrator more steps. */
Cascade discrete_cascade_of(Scope *scope, Rational rational);

/* The same, in states: x' = A x + B u, y = C x + D u. The prime may be any operator. Unused entries are 0. */
typedef struct Stage {
    int order;
    double A[2][2], B[2], C[2], D;
} Stage;

/* Realizes above/below: polynomials in rising powers, with below[order] not 0. */
Stage stage_of(const long double above[3], const long double below[3], int order);

/* A proper section, in its own variable. */
Stage section_stage(const Section *section);

/* Multiplies a polynomial of degree below 2, in rising powers, by constant + slope x. */
void times_linear(long double complex polynomial[3], long double complex constant, long double complex slope);

#endif
