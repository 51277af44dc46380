#include "algebra/cascade.h"

#include <math.h>
#include <stdlib.h>

/* A zero this near a pole or its mirror image, for their size, cancels it or makes an all-pass with it. */
static const double TWIN = 1e-3;

/* The order in which zeros are placed. Pairs come first, since they need a whole section. */
typedef enum Claim { CLAIM_PAIR, CLAIM_NEAREST, CLAIM_SLOWEST } Claim;

typedef struct Suitor {
    double complex at;
    Claim claim;
    double rank; /* among those with that claim: its distance from the nearest pole, or its size */
} Suitor;

static double distance_to(const Section *section, double complex zero) {
    double nearest = 2; /* beyond every pole */
    for (int k = 0; k < section->pole_count; k++) {
        const double complex pole = section->poles[k];
        const double size = cabs(zero) + cabs(pole), mirrored = cabs(zero + conj(pole)) / size;
        nearest = fmin(nearest, zero == pole ? 0 : mirrored < TWIN / 2 ? TWIN / 2 + mirrored : 2);
        nearest = fmin(nearest, cabs(zero - pole) / size);
    }
    return nearest;
}

static int compare_suitors(const void *a, const void *b) {
    const Suitor *x = a, *y = b;
    return x->claim != y->claim ? (int)x->claim - (int)y->claim : (x->rank > y->rank) - (x->rank < y->rank);
}

static int compare_sizes(const void *a, const void *b) {
    const double x = cabs(*(const double complex *)a), y = cabs(*(const double complex *)b);
    return (x > y) - (x < y);
}

static double damping(const Section *section) {
    const double complex pole = section->poles[0];
    return pole == 0 ? 1 : fabs(creal(pole)) / cabs(pole);
}

static int compare_damping(const void *a, const void *b) {
    return (damping(a) < damping(b)) - (damping(a) > damping(b));
}

/* If the real poles are odd in number, the slowest is alone where they are spread, and otherwise the fastest. */
static void place_poles(Scope *scope, Rational rational, bool spread, Cascade *cascade) {
    double complex *poles = NULL;
    const size_t count = rational_list(scope, rational, -1, &poles);
    qsort(poles, count, sizeof *poles, compare_sizes);
    size_t slow = 0, reals = 0;
    for (size_t i = 0; i < count; i++) {
        if (cimag(poles[i]) > 0)
            cascade->sections[cascade->count++] = (Section){.pole_count = 2, .poles = {poles[i], conj(poles[i])}};
        else if (cimag(poles[i]) == 0)
            poles[reals++] = poles[i];
    }
    while (slow < reals) {
        Section *section = &cascade->sections[cascade->count++];
        const bool alone = spread ? (reals - slow) % 2 == 1 : reals - slow == 1;
        section->poles[section->pole_count++] = poles[slow++];
        if (!alone)
            section->poles[section->pole_count++] = poles[spread ? --reals : slow++];
    }
}

/* A fractional model's fit has real poles and zeros by turns over many decades. Joining each of those zeros to its
 * nearest pole could make every section a lead, and leave one vast lag whose rounding they amplify. So the slowest go
 * with the slowest poles, and each section follows the slope of the whole. */
static void place_zero(Cascade *cascade, Suitor suitor) {
    const double complex zero = suitor.at;
    const int width = cimag(zero) == 0 ? 1 : 2;
    Section *best = NULL;
    double least = INFINITY;
    for (int improper = 0; improper < 2 && best == NULL; improper++)
        for (Section *section = cascade->sections; section < cascade->sections + cascade->count; section++) {
            if (section->zero_count + width > (improper ? 2 : section->pole_count))
                continue;
            const double cost =
                suitor.claim == CLAIM_SLOWEST ? cabs(section->poles[section->zero_count]) : distance_to(section, zero);
            best = cost < least ? section : best;
            least = fmin(least, cost);
        }
    best = best != NULL ? best : &cascade->sections[cascade->count++];
    for (int side = 0; side < width; side++)
        best->zeros[best->zero_count++] = side ? conj(zero) : zero;
}

static void place_zeros(Scope *scope, Rational rational, bool spread, Cascade *cascade) {
    double complex *zeros = NULL;
    const size_t listed = rational_list(scope, rational, 1, &zeros);
    Suitor *suitors = NEW(scope, Suitor, listed);
    size_t count = 0;
    for (size_t k = 0; k < listed; k++) {
        if (cimag(zeros[k]) < 0)
            continue;
        double distance = INFINITY;
        for (size_t i = 0; i < cascade->count; i++)
            distance = fmin(distance, distance_to(&cascade->sections[i], zeros[k]));
        const Claim claim = cimag(zeros[k]) > 0          ? CLAIM_PAIR
                            : distance < TWIN || !spread ? CLAIM_NEAREST
                                                         : CLAIM_SLOWEST;
        suitors[count++] = (Suitor){zeros[k], claim, claim == CLAIM_SLOWEST ? cabs(zeros[k]) : distance};
    }
    qsort(suitors, count, sizeof *suitors, compare_suitors);
    for (size_t k = 0; k < count; k++)
        place_zero(cascade, suitors[k]);
}

/* Sorts by damping and takes the sections in bit-reversed order, so that every run of them is a fair sample. */
static void interleave(Scope *scope, Cascade *cascade) {
    Section *sorted = scope_copy(scope, cascade->sections, cascade->count, sizeof(Section));
    qsort(sorted, cascade->count, sizeof(Section), compare_damping);
    size_t span = 1, placed = 0;
    while (span < cascade->count)
        span *= 2;
    for (size_t n = 0; n < span; n++) {
        size_t reversed = 0;
        for (size_t bit = 1; bit < span; bit *= 2)
            reversed = 2 * reversed + ((n & bit) != 0);
        if (reversed < cascade->count)
            cascade->sections[placed++] = sorted[reversed];
    }
}

/* The gain that brings a section's straight-line Bode magnitude to 1 at its slowest pole. */
static long double level_gain(const Section *section) {
    double corner = 0;
    for (int k = 0; k < section->pole_count; k++)
        corner = corner == 0 || (section->poles[k] != 0 && cabs(section->poles[k]) < corner) ? cabs(section->poles[k])
                                                                                             : corner;
    corner = corner == 0 ? 1 : corner;
    long double gain = 1;
    for (int k = 0; k < section->pole_count; k++)
        gain *= fmax(corner, cabs(section->poles[k]));
    for (int k = 0; k < section->zero_count; k++)
        gain /= fmax(corner, cabs(section->zeros[k]));
    return gain;
}

static Cascade cut_into_sections(Scope *scope, Rational rational, bool spread) {
    const double order = fmax(rational_order(rational, 1), rational_order(rational, -1));
    check_order(scope, order);
    Cascade cascade = {0, NEW(scope, Section, (size_t)order + 1)};
    place_poles(scope, rational, spread, &cascade);
    place_zeros(scope, rational, spread, &cascade);
    cascade.count += cascade.count == 0;
    interleave(scope, &cascade);
    cascade.sections[0].gain = rational.gain;
    for (size_t i = 1; i < cascade.count; i++) {
        cascade.sections[i].gain = level_gain(&cascade.sections[i]);
        cascade.sections[0].gain /= cascade.sections[i].gain;
    }
    return cascade;
}

Cascade cascade_of(Scope *scope, Rational rational) {
    return cut_into_sections(scope, rational, false);
}

Cascade discrete_cascade_of(Scope *scope, Rational rational) {
    return cut_into_sections(scope, rational, true);
}

void times_linear(long double complex polynomial[3], long double complex constant, long double complex slope) {
    for (int n = 2; n >= 0; n--)
        polynomial[n] = constant * polynomial[n] + (n > 0 ? slope * polynomial[n - 1] : 0);
}

Stage stage_of(const long double above[3], const long double below[3], int order) {
    const long double direct = above[order] / below[order];
    const long double a0 = below[0] / below[order], a1 = below[1] / below[order];
    const long double b0 = above[0] / below[order] - direct * a0, b1 = above[1] / below[order] - direct * a1;
    Stage stage = {.order = order, .D = (double)direct};
    /* The states are scaled by the poles' size, so that they are about as large as the input. */
    const long double rate = order == 2 && a0 != 0 ? sqrtl(fabsl(a0)) : fabsl(order == 2 ? a1 : a0);
    const long double scale = rate != 0 ? rate : 1;
    if (order == 1) {
        stage.A[0][0] = (double)-a0;
        stage.B[0] = (double)scale;
        stage.C[0] = (double)(b0 / scale);
    } else if (order == 2) {
        stage.A[0][1] = stage.B[1] = (double)scale;
        stage.A[1][0] = (double)(-a0 / stage.B[1]);
        stage.A[1][1] = (double)-a1;
        stage.C[0] = (double)(b0 / stage.B[1] / stage.B[1]);
        stage.C[1] = (double)(b1 / stage.B[1]);
    }
    return stage;
}

Stage section_stage(const Section *section) {
    const int order = section->pole_count < 2 ? section->pole_count : 2;
    long double complex above[3] = {section->gain, 0, 0}, below[3] = {1, 0, 0};
    for (int k = 0; k < section->zero_count; k++)
        times_linear(above, -section->zeros[k], 1);
    for (int k = 0; k < order; k++)
        times_linear(below, -section->poles[k], 1);
    return stage_of((long double[]){creall(above[0]), creall(above[1]), creall(above[2])},
                    (long double[]){creall(below[0]), creall(below[1]), creall(below[2])}, order);
}
