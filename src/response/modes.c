#include "response/modes.h"

#include <float.h>
#include <math.h>

/* The relative error of a residue, and of a pole. */
static const double ROUNDING = 8 * DBL_EPSILON;

/* A mode turns or decays by this much in a stride. */
static const double STRIDE = 0.25;

/* Intervals of a table that are this nearly equal share their coefficients. */
static const double SAME_INTERVAL = 1e-10;

static double width_of(const Fraction *fraction) {
    return cimag(fraction->pole) == 0 ? 1 : 2;
}

/* The step response of 1/(s - pole)^power: the integral of exp(pole u) u^(power-1)/(power-1)! from 0 to t. */
static long double complex integral(double complex pole, int power, double t) {
    const double complex x = -pole * t;
    long double complex sum = 0, term = 1, scale = 1;
    if (cabs(x) < power) {
        for (int k = 1; k <= power; k++)
            scale *= (long double)t / k;
        for (int k = power + 1; sum + term != sum; k++) {
            sum += term;
            term *= x / k;
        }
        return scale * sum * (creal(x) < 700 ? cexp(-x) : cexpl(-x));
    }
    for (int k = 1; k <= power; k++) {
        sum += term;
        term *= x / k;
        scale /= -pole;
    }
    return scale * (creal(x) > 11000 ? 1 : 1 - sum * (creal(x) < 700 ? cexp(-x) : cexpl(-x)));
}

/* The size of what is left of a mode's transient at a time, or for a mode that does not decay, of the mode. */
static double transient(const Fraction *fraction, double t) {
    const long double rate = cabs(fraction->pole);
    long double sum = 0, term = cabsl(fraction->residue) * width_of(fraction);
    for (int k = 1; k <= fraction->power; k++) {
        sum = (sum + term) / rate;
        term *= (long double)t / k;
    }
    return rate == 0 ? 0 : (double)(sum * expl(creal(fraction->pole) * t));
}

static double direct_part(const Fractions *fractions) {
    return fractions->polynomial_count > 0 ? fractions->polynomial[fractions->polynomial_count - 1] : 0;
}

double modes_step(const Fractions *fractions, double t, double *error) {
    long double sum = direct_part(fractions), size = fabsl(sum);
    for (const Fraction *f = fractions->items; f < fractions->items + fractions->count; f++) {
        const long double complex term = f->residue * integral(f->pole, f->power, t) * width_of(f);
        sum += creall(term);
        if (error != NULL)
            size += fabsl(creall(term)) + fabsl(cimagl(term)) +
                    (cabs(f->pole) * t > f->power ? cabs(f->pole) * t * transient(f, t) : 0);
    }
    if (error != NULL)
        *error = fmax(*error, ROUNDING * (double)size);
    return (double)sum;
}

double modes_envelope(const Fractions *fractions, double t) {
    double bound = 0;
    for (const Fraction *f = fractions->items; f < fractions->items + fractions->count; f++) {
        /* Each term t^k exp(-a t) of the transient falls from k/a on. Before that, its sum is below that of a real
         * pole. */
        const double decay = -creal(f->pole);
        bound += t * decay >= f->power - 1 ? transient(f, t)
                                           : (double)(width_of(f) * cabsl(f->residue) / powl(decay, f->power));
    }
    return bound;
}

double modes_stride(const Fractions *fractions, double t, double negligible) {
    double fastest = 0;
    for (const Fraction *f = fractions->items; f < fractions->items + fractions->count; f++)
        if (cabs(f->pole) > fastest && (transient(f, t) > negligible || -creal(f->pole) * t < f->power - 1))
            fastest = cabs(f->pole);
    return STRIDE / fastest;
}

/* Over an interval d, the state of 1/(s - pole)^k becomes the sum over j of carry[j] times that of power k - j, plus
 * level[k] times the input at the end, less lag[k] times the input's rise. Each array is indexed like the fractions. */
typedef struct Follower {
    const Fractions *fractions;
    double interval;
    double complex *states, *carry, *level, *lag;
} Follower;

static void advance(Follower *follower, double interval, double from, double to) {
    const Fractions *fractions = follower->fractions;
    if (interval <= 0)
        return;
    for (size_t i = 0; i < fractions->count && fabs(interval - follower->interval) > SAME_INTERVAL * interval; i++) {
        const Fraction *f = &fractions->items[i];
        follower->carry[i] =
            f->power == 1 ? cexp(f->pole * interval) : follower->carry[i - 1] * interval / (f->power - 1);
        follower->level[i] = (double complex)integral(f->pole, f->power, interval);
        follower->lag[i] = (double complex)(f->power * integral(f->pole, f->power + 1, interval) / interval);
    }
    follower->interval = fabs(interval - follower->interval) > SAME_INTERVAL * interval ? interval : follower->interval;
    for (size_t i = fractions->count; i-- > 0;) {
        const size_t power = (size_t)fractions->items[i].power;
        double complex state = follower->level[i] * to - follower->lag[i] * (to - from);
        for (size_t j = 0; j < power; j++)
            state += follower->carry[i + 1 - power + j] * follower->states[i - j];
        follower->states[i] = state;
    }
}

double modes_follow_table(const Fractions *fractions, const Drive *table, const double *times, size_t count,
                          double *values) {
    const size_t order = fractions->count;
    double complex *memory = NEW(table->scope, double complex, 4 * order);
    Follower follower = {fractions, 0, memory, memory + order, memory + 2 * order, memory + 3 * order};
    double now = 0, input = table->values[0], size = 0;
    size_t next = 1;
    for (size_t n = 0; n < count; n++) {
        for (; next < table->count && table->times[next] <= times[n]; next++) {
            advance(&follower, table->times[next] - now, input, table->values[next]);
            now = table->times[next];
            input = table->values[next];
        }
        if (times[n] > now) {
            advance(&follower, times[n] - now, input, drive_value(table, times[n], true));
            now = times[n];
            input = drive_value(table, now, false);
        }
        double sum = times[n] < 0 ? 0 : direct_part(fractions) * input, total = fabs(sum);
        for (size_t i = 0; i < order; i++) {
            const double complex term =
                (double complex)fractions->items[i].residue * follower.states[i] * width_of(&fractions->items[i]);
            sum += creal(term);
            total += fabs(creal(term)) + fabs(cimag(term));
        }
        values[n] = sum;
        size = fmax(size, total);
    }
    return size * (ROUNDING * sqrt((double)(next + count)) + SAME_INTERVAL);
}
