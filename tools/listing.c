#include "listing.h"

#include "output.h"
#include "process.h"

#include <math.h>
#include <string.h>

static void write_number(const char *before, double value) {
    char digits[BILIN_NUMBER_SIZE];
    fprintf(output(), "%s%s", before, bilin_format_number(value, digits));
}

/* A sum being written with one term a line, its signs under the equals sign. */
typedef struct Equation {
    int indent;
    bool started;
} Equation;

static void write_term(Equation *equation, double coefficient, const char *signal, size_t age) {
    if (coefficient == 0)
        return;
    if (equation->started)
        fprintf(output(), "\n%*s%c ", equation->indent, "", coefficient < 0 ? '-' : '+');
    write_number("", equation->started ? fabs(coefficient) : coefficient);
    if (age == 0)
        fprintf(output(), "*%s[n]", signal);
    else
        fprintf(output(), "*%s[n-%zu]", signal, age);
    equation->started = true;
}

static void write_equation(const bilin_ratio *ratio, const char *input, const char *result) {
    Equation equation = {.indent = (int)(strlen(result) + strlen("[n] "))};
    fprintf(output(), "%s[n] = ", result);
    for (size_t age = 0; age < ratio->b_count; age++)
        write_term(&equation, ratio->b[age], input, age);
    for (size_t age = 1; age < ratio->a_count; age++)
        write_term(&equation, -ratio->a[age], result, age);
    fputs(equation.started ? ";\n" : "0;\n", output());
}

static void write_row(const char *before, const double *values, size_t count, const char *after) {
    fputs(before, output());
    for (size_t index = 0; index < count; index++)
        write_number(index ? ", " : "", values[index]);
    fputs(after, output());
}

static void list_difference_equation(const bilin_ratio *ratio) {
    write_row("// b = [", ratio->b, ratio->b_count, "]\n");
    write_row("// a = [", ratio->a, ratio->a_count, "]\n");
    write_equation(ratio, "u", "y");
}

static void list_sections(const bilin_coefficients *model) {
    fprintf(output(),
            "// Each row is b0, b1, b2, 1, a1, a2, and feeds the next:\n"
            "// y[n] = b0*u[n] + b1*u[n-1] + b2*u[n-2] - a1*y[n-1] - a2*y[n-2]\n"
            "const double sos[%zu][6] = {\n",
            model->ratio_count);
    for (const bilin_ratio *ratio = model->ratios; ratio < model->ratios + model->ratio_count; ratio++) {
        write_row("    {", ratio->b, ratio->b_count, ", ");
        write_row("", ratio->a, ratio->a_count, "},\n");
    }
    fputs("};\n", output());
}

static void list_terms(const bilin_coefficients *model) {
    for (size_t index = 0; index < model->ratio_count; index++)
        write_equation(&model->ratios[index], "u", format_text("y%zu", index + 1));
    fputs("y[n] = ", output());
    for (size_t index = 0; index < model->ratio_count; index++)
        fprintf(output(), "%sy%zu[n]", index ? " + " : "", index + 1);
    fputs(model->ratio_count ? ";\n" : "0;\n", output());
}

static void list_roots(const char *name, const bilin_complex *roots, size_t count) {
    fprintf(output(), "%s = [", name);
    for (size_t index = 0; index < count; index++) {
        write_number(index ? ",\n         " : "", roots[index].re);
        if (roots[index].im == 0)
            continue;
        write_number(roots[index].im < 0 ? "-" : "+", fabs(roots[index].im));
        fputc('j', output());
    }
    fputs("];\n", output());
}

static void list_factors(const bilin_coefficients *model) {
    fputs("// H(z) = gain * product of (z - zero) / product of (z - pole)\n", output());
    list_roots("zeros", model->zeros, model->zero_count);
    list_roots("poles", model->poles, model->pole_count);
    write_row("gain = ", &model->gain, 1, ";\n");
}

static void list_matrix(const char *name, const double *entries, size_t rows, size_t columns) {
    fprintf(output(), "%s = [", name);
    for (size_t row = 0; row < rows && columns > 0; row++)
        write_row(row ? ";\n     " : "", entries + row * columns, columns, "");
    fputs("];\n", output());
}

static void list_state_space(const bilin_coefficients *model) {
    fputs("// x[n+1] = A*x[n] + B*u[n], y[n] = C*x[n] + D*u[n]\n", output());
    list_matrix("A", model->A, model->state_count, model->state_count);
    list_matrix("B", model->B, model->state_count, 1);
    list_matrix("C", model->C, 1, model->state_count);
    list_matrix("D", &model->D, 1, 1);
}

void write_listing(const bilin_coefficients *model) {
    if (model->form == BILIN_FORM_TF)
        list_difference_equation(model->ratios);
    else if (model->form == BILIN_FORM_SOS)
        list_sections(model);
    else if (model->form == BILIN_FORM_PARALLEL)
        list_terms(model);
    else if (model->form == BILIN_FORM_ZPK)
        list_factors(model);
    else
        list_state_space(model);
}
