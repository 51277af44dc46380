#include "model/evaluate.h"

#include "model/atom.h"

#include <math.h>

/* A mantissa is folded into its level outside this range, so that a product of a few cannot overflow. */
static const double LARGE = 1e60;

/* A whole power up to this is taken by multiplying. */
static const double LOW_POWER = 4;

/* A branch is followed in from this many times the size of s and of every root, and each step may turn this far. */
static const double FAR_OUT = 1e4, TURN = 0.7;
enum { HALVING_LIMIT = 40 };

typedef struct AtomState {
    Scaled value; /* for an exponential, its argument's */
    double phase; /* continued from the far positive real axis, if `follower` is set */
    Evaluator *follower;
    Evaluator *argument; /* an arctangent's, to follow its branch */
} AtomState;

struct Evaluator {
    const Form *form;
    Reach reach;
    AtomState *states;
    double scale; /* the size of the largest root */
    bool follows;
};

/* mantissa * exp(exponent) */
typedef struct Product {
    double complex mantissa, exponent;
} Product;

static double size_of(double complex x) {
    return fabs(creal(x)) + fabs(cimag(x));
}

double complex scaled_value(Scaled x) {
    return x.level == 0 || x.mantissa == 0 ? x.mantissa : x.mantissa * exp(x.level / 2) * exp(x.level / 2);
}

double scaled_log_size(Scaled x) {
    return log(cabs(x.mantissa)) + x.level;
}

double whole_steps(double delay, double step, double *remainder) {
    const bool whole = same_delay(delay, rint(delay / step) * step);
    const double steps = whole ? rint(delay / step) : floor(delay / step);
    *remainder = whole ? 0 : delay - steps * step;
    return steps;
}

static void multiply(Product *product, double complex factor, double power) {
    const double size = size_of(factor), whole = trunc(power);
    if (size == 0) {
        product->mantissa = power > 0 ? 0 : INFINITY;
    } else if (fabs(power) > LOW_POWER || size > LARGE || size < 1 / LARGE || 2 * power != rint(2 * power)) {
        product->exponent += power * CMPLX(log(cabs(factor)), carg(factor));
    } else {
        double complex raised = power != whole ? csqrt(factor) : 1;
        for (int n = (int)fabs(whole); n > 0; n--)
            raised *= factor;
        product->mantissa = power > 0 ? product->mantissa * raised : product->mantissa / raised;
        const double grown = size_of(product->mantissa);
        if ((grown > LARGE || grown < 1 / LARGE) && isnormal(grown)) {
            product->exponent += log(grown);
            product->mantissa /= grown;
        }
    }
}

static double complex delay_exponent(double delay, const Point *point) {
    if (point->step == 0 || delay == 0)
        return -delay * point->s;
    double remainder = 0;
    const double steps = whole_steps(delay, point->step, &remainder);
    return steps * point->log_q - remainder * point->s;
}

static Product product_of(const Evaluator *evaluator, const Form *form, const Point *point) {
    const long double gain = form->rational.gain;
    Product product = {(double)gain, delay_exponent(form->delay, point)};
    if (gain != 0 && (fabsl(gain) > LARGE || fabsl(gain) < 1 / LARGE))
        product = (Product){gain < 0 ? -1 : 1, product.exponent + (double)logl(fabsl(gain))};
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++) {
        multiply(&product, point->s - root->at, root->power);
        if (cimag(root->at) != 0)
            multiply(&product, point->s - conj(root->at), root->power);
    }
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        const AtomState *state = &evaluator->states[factor->atom->index];
        if (factor->atom->kind == ATOM_EXP) {
            product.exponent += factor->power * scaled_value(state->value);
        } else if (factor->power == rint(factor->power) || state->value.mantissa == 0) {
            multiply(&product, state->value.mantissa, factor->power);
            product.exponent += factor->power * state->value.level;
        } else {
            product.exponent += factor->power * CMPLX(scaled_log_size(state->value), state->phase);
        }
    }
    return product;
}

static Scaled scaled_of(Product product) {
    const double angle = cimag(product.exponent);
    return (Scaled){angle == 0 ? product.mantissa : product.mantissa * CMPLX(cos(angle), sin(angle)),
                    creal(product.exponent)};
}

static Scaled scaled_add(Scaled a, Scaled b) {
    if (a.mantissa == 0 || b.mantissa == 0)
        return a.mantissa == 0 ? b : a;
    if (a.level == b.level)
        return (Scaled){a.mantissa + b.mantissa, a.level};
    const Scaled high = a.level > b.level ? a : b, low = a.level > b.level ? b : a;
    return (Scaled){high.mantissa + low.mantissa * exp(low.level - high.level), high.level};
}

/* The constants of terms c exp(small) are added first, so that 1 - exp(-x) keeps its digits. */
static Scaled sum_of(const Evaluator *evaluator, const Atom *atom, const Point *point) {
    Scaled sum = {0};
    double complex constants = 0;
    for (size_t k = 0; k < atom->count; k++) {
        const Product term = product_of(evaluator, atom->parts[k], point);
        if (size_of(term.exponent) < 0.1) {
            constants += term.mantissa;
            if (term.exponent != 0)
                sum = scaled_add(sum,
                                 (Scaled){term.mantissa * 2 * cexp(term.exponent / 2) * csinh(term.exponent / 2), 0});
        } else {
            sum = scaled_add(sum, scaled_of(term));
        }
    }
    return scaled_add(sum, (Scaled){constants, 0});
}

/* The angle, at `offset` to the right of the point, of a follower's value x, or of (1 + jx)/(1 - jx). */
static double angle_at(Evaluator *follower, Point point, double offset, bool arctangent) {
    point.s += offset;
    point.log_q -= offset * point.step;
    const Scaled x = evaluator_at(follower, point);
    return arctangent ? 2 * creal(catan(scaled_value(x))) : carg(x.mantissa);
}

/* Follows an angle along a level line, from far out where it is small, in steps short enough that it turns little. */
static double follow(Evaluator *follower, const Point *point, bool arctangent) {
    const double size = fmax(cabs(point->s), 1e-300), near = size / 8;
    double offset = FAR_OUT * (size + follower->scale), angle = angle_at(follower, *point, offset, arctangent);
    while (offset > 0) {
        double stride = offset < near ? offset : offset * (offset > 16 * size ? 0.9 : 0.5), turn = 0;
        for (int halving = 0; halving < HALVING_LIMIT; halving++, stride /= 2) {
            turn = remainder(angle_at(follower, *point, offset - stride, arctangent) - angle, 2 * M_PI);
            if (!(fabs(turn) > TURN) || halving + 1 == HALVING_LIMIT || stride < 1e-13 * size)
                break;
        }
        angle += isnan(turn) ? 0 : turn;
        offset -= stride;
    }
    return angle;
}

static double nearest_turn(double principal, double continued, double period) {
    return principal + period * rint((continued - principal) / period);
}

static double continued_phase(const Evaluator *evaluator, const Form *form, const Point *point) {
    double phase = cimag(delay_exponent(form->delay, point));
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        phase +=
            root->power * (carg(point->s - root->at) + (root_width(root) == 2 ? carg(point->s - conj(root->at)) : 0));
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        const AtomState *state = &evaluator->states[factor->atom->index];
        phase += factor->power * (factor->atom->kind == ATOM_EXP ? cimag(scaled_value(state->value)) : state->phase);
    }
    return phase;
}

static Scaled value_within(const Evaluator *evaluator, const Atom *atom, const Point *point) {
    if (atom->kind == ATOM_SUM)
        return sum_of(evaluator, atom, point);
    const Scaled x = scaled_of(product_of(evaluator, atom->parts[0], point));
    if (atom->kind == ATOM_LOG) {
        const double phase = continued_phase(evaluator, atom->parts[0], point);
        return (Scaled){CMPLX(scaled_log_size(x), nearest_turn(carg(x.mantissa), phase, 2 * M_PI)), 0};
    }
    if (atom->kind == ATOM_ATAN) {
        const double complex principal = catan(scaled_value(x));
        const double angle = follow(evaluator->states[atom->index].argument, point, true);
        return (Scaled){CMPLX(nearest_turn(creal(principal), angle / 2, M_PI), cimag(principal)), 0};
    }
    return x;
}

Scaled evaluator_at(Evaluator *evaluator, Point point) {
    for (size_t i = 0; i < evaluator->reach.atom_count; i++) {
        const Atom *atom = evaluator->reach.atoms[i];
        AtomState *state = &evaluator->states[atom->index];
        state->value = value_within(evaluator, atom, &point);
        if (state->follower != NULL)
            state->phase = nearest_turn(carg(state->value.mantissa), follow(state->follower, &point, false), 2 * M_PI);
    }
    return scaled_of(product_of(evaluator, evaluator->form, &point));
}

double complex evaluator_value(Evaluator *evaluator, double complex s) {
    return scaled_value(evaluator_at(evaluator, (Point){.s = s}));
}

/* Following a branch evaluates the atom some twenty times, so each level of nesting multiplies the cost by that. */
enum { FOLLOWING_LIMIT = 4 };

static Evaluator *create(Scope *scope, const Form *form, int depth);

static void add_followers(Scope *scope, Evaluator *evaluator, const Form *form, bool all, int depth) {
    for (const Factor *factor = form->factors; factor != form_factors_end(form); factor++) {
        AtomState *state = &evaluator->states[factor->atom->index];
        if (factor->atom->kind == ATOM_EXP || state->follower != NULL || (!all && factor->power == rint(factor->power)))
            continue;
        Algebra algebra = algebra_start(scope, NULL);
        state->follower = create(scope, form_of_atom(&algebra, factor->atom, 1), depth + 1);
        evaluator->follows = true;
    }
}

static Evaluator *create(Scope *scope, const Form *form, int depth) {
    if (depth > FOLLOWING_LIMIT)
        scope_fail(scope, BILIN_LIMIT, "roots and logarithms of irrational sums are nested past the limit of %d",
                   FOLLOWING_LIMIT);
    Evaluator *evaluator = NEW(scope, Evaluator, 1);
    evaluator->form = form;
    evaluator->reach = form_reach(scope, form);
    evaluator->states = NEW(scope, AtomState, evaluator->reach.span);
    for (size_t i = 0; i < evaluator->reach.form_count; i++) {
        const Form *part = evaluator->reach.forms[i];
        add_followers(scope, evaluator, part, false, depth);
        for (size_t k = 0; k < part->rational.count; k++)
            evaluator->scale = fmax(evaluator->scale, size_of(part->rational.roots[k].at));
    }
    for (size_t i = 0; i < evaluator->reach.atom_count; i++) {
        const Atom *atom = evaluator->reach.atoms[i];
        if (atom->kind == ATOM_LOG)
            add_followers(scope, evaluator, atom->parts[0], true, depth);
        if (atom->kind == ATOM_ATAN)
            evaluator->states[atom->index].argument = create(scope, atom->parts[0], depth + 1);
        evaluator->follows |= atom->kind == ATOM_LOG || atom->kind == ATOM_ATAN;
    }
    return evaluator;
}

Evaluator *evaluator_new(Scope *scope, const Form *form) {
    return create(scope, form, 0);
}

bool evaluator_follows_branches(const Evaluator *evaluator) {
    return evaluator->follows;
}

double evaluator_atom_phase(const Evaluator *evaluator, const Atom *atom) {
    return evaluator->states[atom->index].phase;
}

double complex evaluator_atom_value(const Evaluator *evaluator, const Atom *atom) {
    return scaled_value(evaluator->states[atom->index].value);
}
