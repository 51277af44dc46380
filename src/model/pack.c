#include "model/pack.h"

/* Below e to this power a factor is taken as 0: it is lost in any sum, and underflow is slow. */
static const double VANISHED = -600;

VECTORIZED void pack_fill(Pack *x, double complex value) {
    const double re = creal(value), im = cimag(value);
    EACH_LANE(i) {
        x->re[i] = re;
        x->im[i] = im;
    }
}

VECTORIZED void pack_affine(Pack *result, double complex constant, double factor, const Pack *x) {
    const double re = creal(constant), im = cimag(constant);
    EACH_LANE(i) {
        result->re[i] = re + factor * x->re[i];
        result->im[i] = im + factor * x->im[i];
    }
}

VECTORIZED void pack_add(Pack *result, const Pack *a, double factor, const Pack *b) {
    EACH_LANE(i) {
        result->re[i] = a->re[i] + factor * b->re[i];
        result->im[i] = a->im[i] + factor * b->im[i];
    }
}

VECTORIZED void pack_multiply(Pack *result, const Pack *a, const Pack *b) {
    EACH_LANE(i) {
        const double re = a->re[i] * b->re[i] - a->im[i] * b->im[i], im = a->re[i] * b->im[i] + a->im[i] * b->re[i];
        result->re[i] = re;
        result->im[i] = im;
    }
}

VECTORIZED void pack_divide(Pack *result, const Pack *a, const Pack *b) {
    EACH_LANE(i) {
        const double scale = 1 / (b->re[i] * b->re[i] + b->im[i] * b->im[i]);
        const double re = a->re[i] * b->re[i] + a->im[i] * b->im[i], im = a->im[i] * b->re[i] - a->re[i] * b->im[i];
        result->re[i] = re * scale;
        result->im[i] = im * scale;
    }
}

VECTORIZED void pack_sqrt(Pack *result, const Pack *x) {
    EACH_LANE(i) {
        const double re = x->re[i], im = x->im[i], left = 0.5 - copysign(0.5, re);
        const double larger = sqrt((sqrt(re * re + im * im) + fabs(re)) / 2), smaller = fabs(im) / (2 * larger);
        result->re[i] = left * smaller + (1 - left) * larger;
        result->im[i] = copysign(left * larger + (1 - left) * smaller, im);
    }
}

VECTORIZED void pack_log(Pack *result, const Pack *x) {
    EACH_LANE(i) {
        const double re = x->re[i], im = x->im[i];
        result->re[i] = log(re * re + im * im) / 2;
        result->im[i] = atan2(im, re);
    }
}

VECTORIZED void pack_turn(Pack *x, const double angle[LANES]) {
    Pack unit; /* in one loop the two calls would be merged into one that has no vector form */
    EACH_LANE(i) {
        unit.re[i] = cos(angle[i]);
    }
    EACH_LANE(i) {
        unit.im[i] = sin(angle[i]);
    }
    pack_multiply(x, x, &unit);
}

VECTORIZED void pack_rescale(Pack *x, const double level[LANES], const double base[LANES]) {
    EACH_LANE(i) {
        const double change = level[i] - base[i], kept = 0.5 + copysign(0.5, change - VANISHED);
        const double factor = kept * exp(kept * change);
        x->re[i] *= factor;
        x->im[i] *= factor;
    }
}
