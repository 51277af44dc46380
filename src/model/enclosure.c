/* First-order Taylor models. Carrying the slope apart from the remainder lets it cancel in sums, so that the bounds
 * tighten with the square of the radius. */
#include "model/enclosure.h"

#include "model/atom.h"
#include "model/evaluate.h"

#include <float.h>
#include <math.h>

/* The relative error of one operation, or of one number of the model. */
static const double ROUNDING = 2 * DBL_EPSILON;

/* Numbers are folded into their level outside this range, so that their squares and products cannot overflow. */
static const double LARGE = 1e40;

/* Past this relative spread, a bound on the size alone is tighter than a Taylor model. */
static const double WIDE = 0.8;

/* A factor that changes by less than this over the disc, and is not lost in rounding, is taken by its logarithm. */
static const double GENTLE = 0.3, CLEAR = 1e-6;

static const Enclosure UNBOUNDED = {.rest = INFINITY};

struct Encloser {
    const Form *form;
    Reach reach;
    Enclosure *known;    /* each atom's; for an exponential, its argument's */
    Evaluator *branches; /* NULL unless some atom's branch has to be followed */
    Disc disc;
};

static double modulus(double complex x) {
    const double square = creal(x) * creal(x) + cimag(x) * cimag(x);
    return isnormal(square) ? sqrt(square) : cabs(x);
}

double enclosure_spread(const Enclosure *enclosure) {
    return modulus(enclosure->slope) + enclosure->rest;
}

bool enclosure_excludes_zero(const Enclosure *enclosure) {
    return modulus(enclosure->value) > enclosure_spread(enclosure);
}

static Enclosure scaled(Enclosure x, double factor) {
    return (Enclosure){x.value * factor, x.slope * factor, x.rest * fabs(factor), x.level};
}

static inline Enclosure in_range(Enclosure x) {
    const double size =
        fabs(creal(x.value)) + fabs(cimag(x.value)) + fabs(creal(x.slope)) + fabs(cimag(x.slope)) + x.rest;
    if (!(size < INFINITY))
        return UNBOUNDED;
    if ((size > LARGE || size < 1 / LARGE) && isnormal(size)) {
        x = scaled(x, 1 / size);
        x.level += log(size);
        x.rest += ROUNDING * fabs(x.level) * modulus(x.value);
    }
    return x;
}

static Enclosure unscaled(Enclosure x) {
    x = scaled(x, exp(x.level));
    x.level = 0;
    return x;
}

static inline Enclosure multiply(Enclosure a, Enclosure b) {
    const double size_a = modulus(a.value), size_b = modulus(b.value);
    const double rest =
        size_a * b.rest + size_b * a.rest + enclosure_spread(&a) * enclosure_spread(&b) + ROUNDING * size_a * size_b;
    return in_range((Enclosure){a.value * b.value, a.value * b.slope + b.value * a.slope, rest, a.level + b.level});
}

static bool is_zero(const Enclosure *x) {
    return x->value == 0 && x->slope == 0 && x->rest == 0;
}

static inline Enclosure add(Enclosure a, Enclosure b) {
    if (is_zero(&a) || is_zero(&b))
        return is_zero(&a) ? b : a;
    const double level = fmax(a.level, b.level);
    a = a.level == level ? a : scaled(a, exp(a.level - level));
    b = b.level == level ? b : scaled(b, exp(b.level - level));
    const double rest = a.rest + b.rest + ROUNDING * (modulus(a.value) + modulus(b.value));
    return in_range((Enclosure){a.value + b.value, a.slope + b.slope, rest, level});
}

/* x^power, where `phase` is the angle of x on its branch, or NaN for the principal one. */
static Enclosure raise(Enclosure x, double power, double phase) {
    if (power == 1 || power == 2)
        return power == 1 ? x : multiply(x, x);
    const double size = modulus(x.value), spread = enclosure_spread(&x), u = spread / size;
    if (!(u < WIDE) || (power > 0 && power * u > 2)) {
        if (power < 0 || isinf(spread))
            return UNBOUNDED;
        return size + spread == 0 ? x : (Enclosure){0, 0, 1, power * (x.level + log(size + spread))};
    }
    const double level = power == -1 ? -x.level : power * (x.level + log(size));
    const double angle = power == -1 ? 0 : power * (isnan(phase) ? carg(x.value) : phase);
    const double complex value = power == -1 ? 1 / x.value : CMPLX(cos(angle), sin(angle));
    const double curve =
        power == -1 ? 1 / (1 - u) : fabs(power * (power - 1)) / 2 * pow(power > 2 ? 1 + u : 1 - u, power - 2);
    const double rest = fabs(power) * x.rest / size + curve * u * u + ROUNDING * (1 + fabs(angle) + fabs(level));
    return in_range((Enclosure){value, power * value * x.slope / x.value, rest * modulus(value), level});
}

/* exp(x) for an unscaled x whose real part is known to be at most `top`. */
static Enclosure exponential(Enclosure x, double top) {
    const double spread = enclosure_spread(&x);
    if (!(spread < WIDE)) {
        const double level = fmin(top, creal(x.value) + spread);
        return level < INFINITY ? (Enclosure){0, 0, 1 + ROUNDING, level} : UNBOUNDED;
    }
    const double complex turn = CMPLX(cos(cimag(x.value)), sin(cimag(x.value)));
    const double curve = spread * spread / 2 / (1 - spread / 3); /* at least exp(spread) - 1 - spread */
    return (Enclosure){turn, turn * x.slope, x.rest + curve + ROUNDING, creal(x.value)};
}

static Enclosure linear(const Disc *disc, double complex root) {
    return in_range((Enclosure){disc->centre - root, disc->radius, ROUNDING * modulus(root), 0});
}

/* A product of gentle factors: value * exp(logarithm + slope t - bend t^2/2 + d), with |d| <= rest. Poles and zeros
 * cancel here to second order, where in a product of enclosures their remainders would add up. */
typedef struct Gentle {
    double complex value, logarithm, slope, bend;
    double rest;
} Gentle;

/* Takes in (s - root)^power, if it is gentle. */
static bool take_gentle(Gentle *gentle, const Disc *disc, double complex root, double power) {
    const double complex factor = disc->centre - root;
    const double size = modulus(factor), scale = 1 / size, u = disc->radius * scale;
    const double noise = ROUNDING * (1 + (1 + 2 * u) * modulus(root) * scale);
    if (!(u < GENTLE && noise < CLEAR && size < LARGE && scale < LARGE))
        return false;
    const double complex inverse = conj(factor) * (scale * scale), change = disc->radius * inverse;
    gentle->slope += power * change;
    gentle->bend += power * change * change;
    gentle->rest += fabs(power) * (u * u * u / 2 + noise);
    if (fabs(power) != 1) {
        gentle->logarithm += power * CMPLX(log(size), carg(factor));
        gentle->rest += ROUNDING * (fabs(creal(gentle->logarithm)) + fabs(cimag(gentle->logarithm)));
        return true;
    }
    gentle->value *= power > 0 ? factor : inverse;
    const double grown = fabs(creal(gentle->value)) + fabs(cimag(gentle->value));
    if (grown > LARGE || grown < 1 / LARGE) {
        gentle->value /= grown;
        gentle->logarithm += log(grown);
        gentle->rest += ROUNDING * fabs(creal(gentle->logarithm));
    }
    return true;
}

static Enclosure enclose_gain(long double gain) {
    if (gain == 0 || (fabsl(gain) <= LARGE && fabsl(gain) >= 1 / LARGE))
        return (Enclosure){.value = (double)gain};
    const double level = (double)logl(fabsl(gain));
    return (Enclosure){gain < 0 ? -1 : 1, 0, ROUNDING * fabs(level), level};
}

/* The product of an enclosure and one that is often just a real number. */
static Enclosure times(Enclosure factor, Enclosure x) {
    if (factor.slope != 0 || factor.rest != 0 || cimag(factor.value) != 0 || factor.level != 0)
        return multiply(factor, x);
    if (factor.value == 1)
        return x;
    x.rest += ROUNDING * modulus(x.value);
    return in_range(scaled(x, creal(factor.value)));
}

static Enclosure enclose_rational(const Rational *rational, const Disc *disc) {
    Enclosure product = enclose_gain(rational->gain);
    Gentle gentle = {.value = 1};
    for (size_t k = 0; k < rational->count; k++) {
        const Root *root = &rational->roots[k];
        for (int side = root_width(root) - 1; side >= 0; side--) {
            const double complex at = side ? conj(root->at) : root->at;
            if (rational->count == 1 || !take_gentle(&gentle, disc, at, root->power))
                product = times(product, raise(linear(disc, at), root->power, NAN));
        }
        if (isinf(product.rest))
            return UNBOUNDED;
    }
    if (gentle.rest == 0)
        return product;
    const Enclosure exponent = {gentle.logarithm, gentle.slope, gentle.rest + modulus(gentle.bend) / 2, 0};
    return multiply(times(product, (Enclosure){.value = gentle.value}), exponential(exponent, INFINITY));
}

static Enclosure enclose_form(const Encloser *encloser, const Form *form) {
    const Disc *disc = &encloser->disc;
    Enclosure product = enclose_rational(&form->rational, disc);
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        const Enclosure inner = encloser->known[factor->atom->index];
        if (isinf(product.rest))
            return UNBOUNDED;
        const bool whole = factor->power == rint(factor->power);
        if (factor->atom->kind == ATOM_EXP)
            product = times(product, exponential(scaled(unscaled(inner), factor->power), INFINITY));
        else
            product = times(product, raise(inner, factor->power,
                                           whole ? NAN : evaluator_atom_phase(encloser->branches, factor->atom)));
    }
    if (form->delay == 0)
        return product;
    const Enclosure s = {disc->centre, disc->radius, ROUNDING * modulus(disc->centre), 0};
    return times(product, exponential(scaled(s, -form->delay), form->delay > 0 ? -form->delay * disc->left : INFINITY));
}

/* How log(x) differs from its value at the centre. */
static Enclosure log_change(Enclosure x) {
    const double size = modulus(x.value), u = enclosure_spread(&x) / size;
    return u < WIDE ? (Enclosure){0, x.slope / x.value, x.rest / size + u * u / 2 / (1 - u), 0} : UNBOUNDED;
}

static Enclosure enclose_atom(const Encloser *encloser, const Atom *atom) {
    Enclosure x = enclose_form(encloser, atom->parts[0]);
    for (size_t k = 1; atom->kind == ATOM_SUM && k < atom->count; k++)
        x = add(x, enclose_form(encloser, atom->parts[k]));
    if (atom->kind == ATOM_SUM || atom->kind == ATOM_EXP)
        return x;
    if (atom->kind == ATOM_ATAN) { /* atan(x) = log((x - j)/(x + j))/2j, but for a constant */
        x = add(log_change(add(x, (Enclosure){.value = CMPLX(0, -1)})),
                scaled(log_change(add(x, (Enclosure){.value = CMPLX(0, 1)})), -1));
        x = unscaled(multiply(x, (Enclosure){.value = CMPLX(0, -0.5)}));
    } else {
        x = log_change(x);
    }
    x.value = evaluator_atom_value(encloser->branches, atom);
    x.rest += ROUNDING * modulus(x.value);
    return in_range(x);
}

Enclosure enclose(Encloser *encloser, Disc disc) {
    encloser->disc = disc;
    if (encloser->branches != NULL)
        evaluator_at(encloser->branches, (Point){.s = disc.centre});
    for (size_t i = 0; i < encloser->reach.atom_count; i++)
        encloser->known[encloser->reach.atoms[i]->index] = enclose_atom(encloser, encloser->reach.atoms[i]);
    return enclose_form(encloser, encloser->form);
}

Enclosure enclose_point(Encloser *encloser, double complex s) {
    const double radius = 1e-30 * modulus(s); /* so small that it adds nothing to the rounding */
    Enclosure point = enclose(encloser, (Disc){s, radius, creal(s)});
    point.slope = radius > 0 ? point.slope / radius : 0;
    return point;
}

Encloser *encloser_new(Scope *scope, const Form *form) {
    Encloser *encloser = NEW(scope, Encloser, 1);
    encloser->form = form;
    encloser->reach = form_reach(scope, form);
    encloser->known = NEW(scope, Enclosure, encloser->reach.span);
    Evaluator *evaluator = evaluator_new(scope, form);
    encloser->branches = evaluator_follows_branches(evaluator) ? evaluator : NULL;
    return encloser;
}

Encloser *encloser_of_atom(Scope *scope, const Atom *atom) {
    Algebra algebra = algebra_start(scope, NULL);
    return encloser_new(scope, form_of_atom(&algebra, atom, 1));
}

Encloser *encloser_of_size(Scope *scope, const Form *form) {
    Algebra algebra = algebra_start(scope, NULL);
    const Form *undelayed = form_with_delay(&algebra, form, 0);
    return encloser_new(scope, form_with_rational(&algebra, undelayed, rational_magnitude(scope, form->rational)));
}

double enclose_log_size(Encloser *encloser, double w, double stride) {
    const Enclosure piece = enclose(encloser, (Disc){CMPLX(0, w + stride / 2), stride / 2, 0});
    const double complex along = I * piece.slope;
    return log(fmax(modulus(piece.value + along), modulus(piece.value - along)) + piece.rest) + piece.level;
}

bool atom_vanishes(Scope *scope, const Atom *atom, double complex at) {
    if (atom->kind == ATOM_EXP)
        return false;
    const Mark mark = scope_mark(scope);
    const Enclosure near = enclose(encloser_of_atom(scope, atom), (Disc){at, ROOT_ERROR * modulus(at), -INFINITY});
    scope_release(scope, mark);
    return isfinite(near.rest) && !enclosure_excludes_zero(&near);
}
