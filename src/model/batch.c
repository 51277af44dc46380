/* The program builds one product at a time, as mantissa * exp(exponent), and hands it to an atom's slot. A lane that it
 * cannot do accurately is spoilt with a NaN, and left to the scalar evaluator, as are forms with branches to follow. */
#include "model/batch.h"

#include "algebra/fractions.h"
#include "model/atom.h"

#include <float.h>
#include <string.h>

/* A mantissa is folded into its exponent outside this range, and is lost outside the second. */
static const double LARGE = 1e40, LOST = 1e140;

/* A whole power up to this is taken by multiplying. */
static const double LOW_POWER = 4;

/* A sum of exponentials that is less than this share of its terms, as 1 - exp(-x) can be, needs the scalar's care. */
static const double CANCELLED = 1.0 / 16;

/* A sum whose terms cancel far out, as sqrt(s + 1) - sqrt(s) does in a lossy line, is there taken from its series: from
 * this many times its largest root, where so many terms reach full accuracy. */
static const double FAR = 32;
enum { FAR_TERMS = 12 };

typedef enum Operation {
    START,       /* the product is `constant` times exp(`power`) */
    DELAY,       /* times exp(-`power` s) */
    SHIFT,       /* times q^`power` */
    ROOT,        /* times (s - `constant`)^`power` */
    SUM,         /* times the slot's sum, to the `power` */
    EXPONENTIAL, /* times exp(`power` times the slot's argument) */
    ARGUMENT,    /* the product becomes the slot's argument */
    FIRST_TERM,  /* it becomes the slot's sum, */
    TERM,        /* or is added to it */
    CHECK        /* the slot's sum is complete */
} Operation;

typedef struct Instruction {
    Operation operation;
    size_t slot;
    double complex constant;
    double power;
} Instruction;

typedef struct Slot {
    ScaledPack value;
    Pack bulk;  /* a sum with the sizes of its terms' parts added instead */
    bool level; /* some lane's level is not 0 */
} Slot;

/* Past `radius`, a sum is its first term times this series in radius/s. */
typedef struct FarSeries {
    double radius, coefficients[FAR_TERMS];
    ScaledPack first;
} FarSeries;

struct Batch {
    LIST(Instruction) program; /* empty if all is left to the evaluator */
    Evaluator *evaluator;
    double step;
    Slot *slots;
    FarSeries **far; /* by slot; mostly NULL */
    double radius;   /* the least of theirs, past which the evaluator would do worse */
    Pack mantissa, exponent;
    bool level, turned; /* the exponent has a real part, and an imaginary one */
};

static const double NO_LEVEL[LANES];

static void emit(Scope *scope, Batch *batch, Instruction instruction) {
    PUSH(scope, batch->program, instruction);
}

static void compile_product(Scope *scope, Batch *batch, const Form *form, const size_t *slots) {
    const long double gain = form->rational.gain;
    const bool plain = gain == 0 || (fabsl(gain) < LARGE && fabsl(gain) > 1 / LARGE);
    emit(scope, batch,
         (Instruction){START, 0, (double)(plain ? gain : gain / fabsl(gain)), plain ? 0 : (double)logl(fabsl(gain))});
    double remainder = form->delay;
    const double steps = batch->step > 0 ? whole_steps(form->delay, batch->step, &remainder) : 0;
    if (steps != 0)
        emit(scope, batch, (Instruction){SHIFT, .power = steps});
    if (remainder != 0)
        emit(scope, batch, (Instruction){DELAY, .power = remainder});
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        for (int k = 0; k < root_width(root); k++)
            emit(scope, batch, (Instruction){ROOT, 0, k == 0 ? root->at : conj(root->at), root->power});
    for (const Factor *factor = form->factors; factor < form->factors + form->count; factor++)
        emit(scope, batch,
             (Instruction){factor->atom->kind == ATOM_EXP ? EXPONENTIAL : SUM, slots[factor->atom->index], 0,
                           factor->power});
}

static FarSeries *far_series(Scope *scope, const Atom *atom) {
    if (atom->kind != ATOM_SUM || !(atom->parts[0]->rational.gain > 0))
        return NULL;
    const Rational inverse = rational_power(scope, atom->parts[0]->rational, -1);
    long double sum[FAR_TERMS] = {0};
    double radius = 0;
    for (size_t k = 0; k < atom->count; k++) {
        const Form *term = atom->parts[k];
        const Rational ratio = rational_multiply(scope, term->rational, inverse);
        if (term->count > 0 || term->delay != 0 || rational_degree(ratio) != 0)
            return NULL;
        long double complex series[FAR_TERMS];
        rational_expand(scope, ratio, INFINITY, FAR_TERMS, series, NULL);
        for (size_t n = 0; n < FAR_TERMS; n++)
            sum[n] += creall(series[n]);
        for (const Root *root = ratio.roots; root < ratio.roots + ratio.count; root++)
            radius = fmax(radius, FAR * cabs(root->at) * fmax(1, fabs(root->power)));
    }
    if (fabsl(sum[0]) > 4 * DBL_EPSILON)
        return NULL;
    FarSeries *far = NEW(scope, FarSeries, 1);
    far->radius = radius;
    for (size_t n = 1; n < FAR_TERMS; n++)
        far->coefficients[n] = (double)(sum[n] / powl(radius, (long double)n));
    return far;
}

Batch *batch_new(Scope *scope, const Form *form, double step) {
    Batch *batch = NEW(scope, Batch, 1);
    batch->evaluator = evaluator_new(scope, form);
    batch->step = step;
    batch->radius = INFINITY;
    if (evaluator_follows_branches(batch->evaluator))
        return batch;
    const Reach reach = form_reach(scope, form);
    size_t *slots = NEW(scope, size_t, reach.span);
    batch->slots = NEW(scope, Slot, reach.atom_count);
    batch->far = NEW(scope, FarSeries *, reach.atom_count);
    for (size_t i = 0; i < reach.atom_count; i++) {
        const Atom *atom = reach.atoms[i];
        slots[atom->index] = i;
        batch->far[i] = far_series(scope, atom);
        batch->radius = batch->far[i] != NULL ? fmin(batch->radius, batch->far[i]->radius) : batch->radius;
        for (size_t k = 0; k < atom->count; k++) {
            compile_product(scope, batch, atom->parts[k], slots);
            emit(scope, batch,
                 (Instruction){atom->kind == ATOM_EXP ? ARGUMENT
                               : k == 0               ? FIRST_TERM
                                                      : TERM,
                               .slot = i});
        }
        if (atom->kind == ATOM_SUM)
            emit(scope, batch, (Instruction){CHECK, .slot = i});
    }
    compile_product(scope, batch, form, slots);
    return batch;
}

VECTORIZED static bool is_moderate(const Pack *x) {
    double outside = 0;
#pragma omp simd reduction(+ : outside)
    for (int i = 0; i < LANES; i++) {
        const double size = fabs(x->re[i]) + fabs(x->im[i]);
        outside += 1 - copysign(1, (size - 1 / LARGE) * (LARGE - size));
    }
    return outside == 0;
}

static void fold(Batch *batch) {
    if (is_moderate(&batch->mantissa))
        return;
    for (int i = 0; i < LANES; i++) {
        const double size = fabs(batch->mantissa.re[i]) + fabs(batch->mantissa.im[i]);
        if (size > 1 / LARGE && size < LARGE)
            continue;
        const bool lost = !(size > 1 / LOST && size < LOST);
        set_lane(&batch->mantissa, i, lost ? NAN : lane(&batch->mantissa, i) / size);
        batch->exponent.re[i] += lost ? 0 : log(size);
    }
    batch->level = true;
}

static void add_exponent(Batch *batch, double factor, const Pack *x) {
    pack_add(&batch->exponent, &batch->exponent, factor, x);
    batch->level = batch->turned = true;
}

/* Spoils `factor`. */
static void multiply(Batch *batch, Pack *factor, double power) {
    if (fabs(power) > LOW_POWER || 2 * power != rint(2 * power)) {
        if (!is_moderate(factor))
            pack_fill(&batch->mantissa, NAN);
        pack_log(factor, factor);
        add_exponent(batch, power, factor);
        return;
    }
    for (int halves = (int)(2 * fabs(power)); halves > 0; halves -= 2) {
        if (halves == 1)
            pack_sqrt(factor, factor);
        (power > 0 ? pack_multiply : pack_divide)(&batch->mantissa, &batch->mantissa, factor);
        fold(batch);
    }
}

static void finish_product(Batch *batch, ScaledPack *value) {
    value->mantissa = batch->mantissa;
    memcpy(value->level, batch->exponent.re, sizeof value->level);
    if (batch->turned)
        pack_turn(&value->mantissa, batch->exponent.im);
}

VECTORIZED static void add_term(Slot *slot, ScaledPack *term, bool level) {
    slot->level |= level;
    if (slot->level) {
        double higher[LANES];
        EACH_LANE(i) {
            higher[i] = term->level[i] > slot->value.level[i] ? term->level[i] : slot->value.level[i];
        }
        Pack factor; /* the sum's in the real part, since its bulk takes it too */
        pack_fill(&factor, 1);
        pack_rescale(&factor, slot->value.level, higher);
        pack_multiply(&slot->value.mantissa, &slot->value.mantissa, &factor);
        pack_multiply(&slot->bulk, &slot->bulk, &factor);
        pack_rescale(&term->mantissa, term->level, higher);
        memcpy(slot->value.level, higher, sizeof higher);
    }
    pack_add(&slot->value.mantissa, &slot->value.mantissa, 1, &term->mantissa);
    EACH_LANE(i) {
        slot->bulk.re[i] += fabs(term->mantissa.re[i]) + fabs(term->mantissa.im[i]);
    }
}

static void take_term(Batch *batch, Slot *slot, bool first) {
    ScaledPack term;
    finish_product(batch, &term);
    if (first) {
        memset(slot, 0, sizeof *slot);
        memcpy(slot->value.level, term.level, sizeof term.level);
    }
    add_term(slot, &term, batch->level && !first);
    slot->level |= batch->level;
}

static void check_sum(Slot *slot, const Pack *s, double radius) {
    Pack *sum = &slot->value.mantissa;
    for (int i = 0; i < LANES && slot->level; i++)
        if (fabs(sum->re[i]) + fabs(sum->im[i]) < CANCELLED * slot->bulk.re[i] &&
            fabs(s->re[i]) + fabs(s->im[i]) < radius)
            sum->re[i] = NAN;
}

static void use_far_series(const FarSeries *far, const Pack *s, Slot *slot) {
    Pack x, sum;
    pack_fill(&x, far->radius);
    pack_divide(&x, &x, s);
    pack_fill(&sum, 0);
    for (int n = FAR_TERMS - 1; n > 0; n--) {
        pack_affine(&sum, far->coefficients[n], 1, &sum);
        pack_multiply(&sum, &sum, &x);
    }
    pack_multiply(&sum, &sum, &far->first.mantissa);
    for (int i = 0; i < LANES; i++)
        if (fabs(x.re[i]) + fabs(x.im[i]) < 1) {
            set_lane(&slot->value.mantissa, i, lane(&sum, i));
            slot->value.level[i] = far->first.level[i];
        }
}

static void times_sum(Batch *batch, const Slot *slot, double power) {
    Pack factor = slot->value.mantissa;
    multiply(batch, &factor, power);
    for (int i = 0; i < LANES; i++)
        batch->exponent.re[i] += power * slot->value.level[i];
    batch->level |= slot->level;
}

static void execute(Batch *batch, const Instruction *next, const Pack *s, const Pack *log_q) {
    Slot *slot = &batch->slots[next->slot];
    Pack factor;
    switch (next->operation) {
    case START:
        pack_fill(&batch->mantissa, next->constant);
        pack_fill(&batch->exponent, next->power);
        batch->level = next->power != 0;
        batch->turned = false;
        break;
    case DELAY:
        add_exponent(batch, -next->power, s);
        break;
    case SHIFT:
        add_exponent(batch, next->power, log_q);
        break;
    case ROOT:
        pack_affine(&factor, -next->constant, 1, s);
        multiply(batch, &factor, next->power);
        break;
    case SUM:
        times_sum(batch, slot, next->power);
        break;
    case EXPONENTIAL:
        add_exponent(batch, next->power, &slot->value.mantissa);
        break;
    case ARGUMENT:
        finish_product(batch, &slot->value);
        if (batch->level)
            pack_rescale(&slot->value.mantissa, slot->value.level, NO_LEVEL);
        break;
    case FIRST_TERM:
    case TERM:
        take_term(batch, slot, next->operation == FIRST_TERM);
        if (next->operation == FIRST_TERM && batch->far[next->slot] != NULL)
            batch->far[next->slot]->first = slot->value;
        break;
    case CHECK:
        check_sum(slot, s, batch->radius);
        if (batch->far[next->slot] != NULL)
            use_far_series(batch->far[next->slot], s, slot);
        break;
    }
}

void batch_at(Batch *batch, const Pack *s, const Pack *log_q, ScaledPack *values) {
    for (size_t n = 0; n < batch->program.count; n++)
        execute(batch, &batch->program.items[n], s, log_q);
    finish_product(batch, values);
    for (int i = 0; i < LANES; i++) {
        if (batch->program.count > 0 && isfinite(values->mantissa.re[i] + values->mantissa.im[i] + values->level[i]))
            continue;
        const Scaled value =
            evaluator_at(batch->evaluator, (Point){lane(s, i), batch->step, batch->step > 0 ? lane(log_q, i) : 0});
        set_lane(&values->mantissa, i, value.mantissa);
        values->level[i] = value.level;
    }
}
