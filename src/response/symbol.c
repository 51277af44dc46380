/* A stiffly accurate method turns s h into the matrix M(q) = A^-1 (I - q 1 e'), where e picks the last stage, so the
 * stages' generating function is F(M(q)/h) U(q). The eigenvalues of M(q) are the roots of R(x) = 1/q, with R the
 * stability function, and F of the matrix is that of the polynomial through F at those, in Newton's form. */
#include "response/symbol.h"

#include <string.h>

enum { ROOT_ITERATIONS = 40 };

/* After a relative change this small, the next would be its cube. */
static const double CONVERGED = 1e-6;

/* result = a + b x, where result may be b. */
static void multiply_add(Pack *result, const Pack *a, const Pack *b, const Pack *x) {
    pack_multiply(result, b, x);
    pack_add(result, result, 1, a);
}

/* b + sqrt(square b^2 - product a c), with the sign of the root that makes that larger. */
VECTORIZED static void larger_sum(Pack *result, const Pack *a, const Pack *b, const Pack *c, double square,
                                  double product) {
    Pack root, other;
    pack_multiply(&root, b, b);
    pack_affine(&root, 0, square, &root);
    pack_multiply(&other, a, c);
    pack_add(&root, &root, -product, &other);
    pack_sqrt(&root, &root);
    EACH_LANE(i) {
        const double sign = copysign(1, b->re[i] * root.re[i] + b->im[i] * root.im[i]);
        result->re[i] = b->re[i] + sign * root.re[i];
        result->im[i] = b->im[i] + sign * root.im[i];
    }
}

/* One step of Laguerre's iteration towards a root of c[0] + c[1] x + ... Returns whether it has converged. */
static bool improve_root(const Pack *c, int degree, Pack *x) {
    Pack value = c[degree], slope = value, half_curve = value, change;
    for (int n = degree - 1; n >= 0; n--) {
        multiply_add(&value, &c[n], &value, x);
        if (n >= 1)
            multiply_add(&slope, &value, &slope, x);
        if (n >= 2)
            multiply_add(&half_curve, &slope, &half_curve, x);
    }
    larger_sum(&change, &value, &slope, &half_curve, (degree - 1) * (degree - 1), 2 * degree * (degree - 1));
    pack_divide(&change, &value, &change);
    pack_add(x, x, -degree, &change);
    for (int i = 0; i < LANES; i++)
        if (fabs(change.re[i]) + fabs(change.im[i]) > CONVERGED * (fabs(x->re[i]) + fabs(x->im[i])))
            return false;
    return true;
}

/* The first is the one near -log(q), found by iteration; the others come from what it leaves. */
static void find_eigenvalues(const Tableau *tableau, const Arc *arc, Pack *roots) {
    const int degree = tableau->stages;
    Pack c[MOST_STAGES + 1], larger;
    for (int n = 0; n <= degree; n++)
        pack_affine(&c[n], tableau->below[n] - tableau->above[n], tableau->above[n], &arc->gap);
    pack_affine(&roots[0], 0, -1, &arc->log_q);
    for (int n = 0; n < ROOT_ITERATIONS && !improve_root(c, degree, &roots[0]); n++)
        continue;
    for (int n = degree - 1; n >= 1; n--) {
        pack_multiply(&larger, &c[n + 1], &roots[0]);
        pack_add(&c[n], &c[n], 1, &larger);
    }
    if (degree == 2) {
        pack_affine(&larger, 0, -1, &c[1]);
        pack_divide(&roots[1], &larger, &c[2]);
        return;
    }
    larger_sum(&larger, &c[3], &c[2], &c[1], 1, 4);
    pack_affine(&larger, 0, -0.5, &larger);
    pack_divide(&roots[1], &larger, &c[3]);
    pack_divide(&roots[2], &c[1], &larger);
}

/* Replaces v by (M(q) - x) v, where `gap` is 1 - q. */
static void apply_matrix(const Tableau *tableau, const Pack *gap, const Pack *x, Pack *v) {
    const int count = tableau->stages;
    Pack change[MOST_STAGES], decay;
    pack_multiply(&decay, gap, &v[count - 1]);
    for (int k = 0; k < count; k++) {
        pack_add(&change[k], &v[k], -1, &v[count - 1]);
        pack_add(&change[k], &change[k], 1, &decay);
    }
    pack_affine(&decay, 0, -1, x);
    for (int i = 0; i < count; i++) {
        pack_multiply(&v[i], &v[i], &decay);
        for (int k = 0; k < count; k++)
            pack_add(&v[i], &v[i], tableau->inverse[i][k], &change[k]);
    }
}

/* The form at each eigenvalue, less the direct part, all at one level. */
static void find_gains(const Symbol *symbol, Batch *batch, const Arc *arc, const Pack *roots, ScaledPack *gains,
                       double *level) {
    const int count = symbol->tableau->stages;
    ScaledPack direct = {0};
    for (int k = 0; k < count; k++) {
        Pack s;
        pack_affine(&s, 0, 1 / symbol->step, &roots[k]);
        batch_at(batch, &s, &arc->log_q, &gains[k]);
        if (k == 0)
            memcpy(level, symbol->direct != 0 ? direct.level : gains[0].level, sizeof direct.level);
        for (int i = 0; i < LANES; i++)
            level[i] = gains[k].level[i] > level[i] ? gains[k].level[i] : level[i];
    }
    if (symbol->direct != 0) {
        pack_fill(&direct.mantissa, symbol->direct);
        pack_rescale(&direct.mantissa, direct.level, level);
    }
    for (int k = 0; k < count; k++) {
        pack_rescale(&gains[k].mantissa, gains[k].level, level);
        pack_add(&gains[k].mantissa, &gains[k].mantissa, -1, &direct.mantissa);
    }
}

void symbol_apply(const Symbol *symbol, Batch *batch, const Arc *arc, Pack *inputs, ScaledPack *outputs) {
    const int count = symbol->tableau->stages;
    Pack roots[MOST_STAGES], work;
    ScaledPack gains[MOST_STAGES];
    find_eigenvalues(symbol->tableau, arc, roots);
    find_gains(symbol, batch, arc, roots, gains, outputs[0].level);
    for (int n = 0; n < count; n++) {
        pack_multiply(&outputs[n].mantissa, &gains[0].mantissa, &inputs[n]);
        memmove(outputs[n].level, outputs[0].level, sizeof outputs[n].level);
    }
    for (int order = 1; order < count; order++) {
        for (int k = count - 1; k >= order; k--) { /* divided differences */
            pack_add(&gains[k].mantissa, &gains[k].mantissa, -1, &gains[k - 1].mantissa);
            pack_add(&work, &roots[k], -1, &roots[k - order]);
            pack_divide(&gains[k].mantissa, &gains[k].mantissa, &work);
        }
        apply_matrix(symbol->tableau, &arc->gap, &roots[order - 1], inputs);
        for (int n = 0; n < count; n++) {
            pack_multiply(&work, &gains[order].mantissa, &inputs[n]);
            pack_add(&outputs[n].mantissa, &outputs[n].mantissa, 1, &work);
        }
    }
}
