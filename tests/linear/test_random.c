/* Seeded random diagrams x[i] = (r + the sum of gain[i][k] delay[i][k] x[k])/(s + pole[i]), against their matrices. */
#include "asking.h"

#include <gsl/gsl_rng.h>
#include <lapacke.h>
#include <stdio.h>

enum { MOST = 24, TEXT_SIZE = 1 << 15 };

typedef struct Diagram {
    int size;
    double pole[MOST], gain[MOST][MOST], delay[MOST][MOST];
    char text[TEXT_SIZE];
} Diagram;

static double draw(gsl_rng *generator, double low, double high) {
    return round(1000 * (low + (high - low) * gsl_rng_uniform(generator))) / 1000;
}

/* Each signal reads the one before it, so that all are in one loop. */
static void make_diagram(Diagram *diagram, unsigned long seed, int size, bool delayed) {
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(generator, seed);
    *diagram = (Diagram){.size = size};
    FILE *text = fmemopen(diagram->text, TEXT_SIZE, "w");
    fputs("input r\n", text);
    for (int i = 0; i < size; i++) {
        diagram->pole[i] = draw(generator, 0.2, 4);
        fprintf(text, "x%d = (r", i);
        for (int k = 0; k < size; k++)
            if (k == (i + size - 1) % size || draw(generator, 0, size) < 2) {
                diagram->gain[i][k] = draw(generator, 0.1, 1.5) * (draw(generator, 0, 1) < 0.5 ? -1 : 1);
                diagram->delay[i][k] = delayed && draw(generator, 0, 1) < 0.4 ? draw(generator, 0.1, 2) : 0;
                fprintf(text, " + (%g)*delay(%g)*x%d", diagram->gain[i][k], diagram->delay[i][k], k);
            }
        fprintf(text, ")*(1/(s + %g))\n", diagram->pole[i]);
    }
    fputs("output x0\n", text);
    fclose(text);
    gsl_rng_free(generator);
}

/* x0 for r = 1; or if `opened`, minus x0 for r = 0 when all that read x0 read 1. */
static double complex solve(const Diagram *diagram, double complex s, bool opened) {
    double complex matrix[MOST][MOST], x[MOST];
    lapack_int pivots[MOST];
    for (int i = 0; i < diagram->size; i++) {
        for (int k = 0; k < diagram->size; k++)
            matrix[i][k] = -diagram->gain[i][k] * cexp(-diagram->delay[i][k] * s);
        x[i] = opened ? matrix[i][0] : 1;
        matrix[i][0] *= !opened;
        matrix[i][i] += s + diagram->pole[i];
    }
    assert_int_equal(LAPACKE_zgesv(LAPACK_ROW_MAJOR, diagram->size, 1, matrix[0], MOST, pivots, x, 1), 0);
    return x[0];
}

static void responses_and_loop_gains_solve_the_equations(void **state) {
    (void)state;
    static Diagram diagram;
    for (unsigned long seed = 1; seed <= 60; seed++) {
        const bool delayed = seed % 2 == 0;
        make_diagram(&diagram, seed, 2 + (int)(seed / 2 % (delayed ? 5 : MOST - 1)), delayed);
        for (int opened = 0; opened < 2; opened++) {
            const Question question = {diagram.text, .choices = {.break_at = opened ? "x0" : NULL}};
            const double w = 0.1 * (double)seed;
            const double complex wanted = solve(&diagram, I * w, opened);
            expect_close(&question, response_of(&question, w), wanted, 1e-9 * cabs(wanted));
        }
    }
}

static void modes_are_the_eigenvalues_at_any_step(void **state) {
    (void)state;
    static Diagram diagram;
    for (unsigned long seed = 1; seed <= 46; seed++) {
        const int size = 2 + (int)(seed % (MOST - 1));
        make_diagram(&diagram, seed, size, false);
        double re[MOST], im[MOST];
        for (int i = 0; i < size; i++)
            diagram.gain[i][i] -= diagram.pole[i];
        assert_int_equal(
            LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'N', 'N', size, diagram.gain[0], MOST, re, im, NULL, size, NULL, size), 0);
        const double step = pow(10, (double)(seed % 5) - 3);
        double complex modes[MOST], images[MOST];
        long unstable = 0;
        for (int i = 0; i < size; i++) {
            modes[i] = CMPLX(re[i], im[i]);
            images[i] = 1 / (1 - step * modes[i]);
            unstable += re[i] > 0;
        }
        Question question = {.text = diagram.text};
        expect_roots(&question, modes, (size_t)size, 1e-9);
        expect_close(&question, (double)stability_of(&question).unstable_roots, (double)unstable, 0);
        question.sampling = (bilin_sampling){.step = step};
        expect_close(&question, stability_of(&question).verdict, unstable > 0 ? BILIN_UNSTABLE : BILIN_STABLE, 0);
        question.sampling.method = BILIN_BACKWARD_EULER;
        expect_roots(&question, images, (size_t)size, 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(responses_and_loop_gains_solve_the_equations),
                                       cmocka_unit_test(modes_are_the_eigenvalues_at_any_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
