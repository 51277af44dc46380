/* <complex.h>, with the two macros of C11 that the GNU C library hides from Clang. */
#ifndef BASE_COMPLEX_NUMBER_H
#define BASE_COMPLEX_NUMBER_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif
#ifndef CMPLXL
#define CMPLXL(re, im) __builtin_complex((long double)(re), (long double)(im))
#endif

#endif
