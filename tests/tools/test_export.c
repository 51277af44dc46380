/* Exported code is compiled and run, against bilin sim and against closed forms. */
#include "support/command.h"

#include <math.h>
#include <stdio.h>

enum { LINE_SIZE = 4096, SAMPLES = 300 };

#define STRICT "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wdouble-promotion -Werror"

/* Takes the number of samples, and how many to print one of; feeds them ones, or with a third argument a sawtooth. The
 * state starts dirty, so that the reset is put to the test. */
#define DRIVER                                                                                                         \
    "#include \"m.c\"\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"                                 \
    "int main(int c, char **v) { static m_state s; const long count = atol(v[1]), every = atol(v[2]);\n"               \
    "memset(&s, 0x41, sizeof s); m_reset(&s); puts(\"y\");\n"                                                          \
    "for (long n = 0; n < count; n++) { const double y = (double)m_step(&s, (short)(c > 3 ? n %% 7 - 2 : 1));\n"       \
    "if (n %% every == 0) printf(\"%%.17g\\n\", y); } return 0; }\n"

/* CMSIS-DSP's difference equation, in double precision. */
#define BIQUAD_DRIVER                                                                                                  \
    "#include \"m.c\"\ntypedef struct { double u[m_STAGES + 1][3]; } m_state;\n"                                       \
    "static void m_reset(m_state *s) { static m_state zero; *s = zero; }\n"                                            \
    "static double m_step(m_state *s, double u) { for (int i = 0; i <= m_STAGES; i++) {\n"                             \
    "double *x = s->u[i]; x[2] = x[1]; x[1] = x[0]; x[0] = u; if (i == m_STAGES) break;\n"                             \
    "const double terms[] = {x[0], x[1], x[2], s->u[i + 1][0], s->u[i + 1][1]}; u = 0;\n"                              \
    "for (int k = 0; k < 5; k++) u += (double)m_coefficients[5 * i + k] * terms[k]; } return u; }\n"

static Transcript run_line(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

static Transcript run_line(int status, const char *format, ...) {
    char line[LINE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    return command_run(status, line);
}

static const char *run_code(const char *flags, const char *arguments) {
    run_line(0, "printf '%%s' '" DRIVER "' >main.c && cc -std=c99 " STRICT " %s main.c -o main", flags);
    return run_line(0, "./main %s", arguments).out;
}

static void hold_against_sim(const char *model, const char *flags, double tolerance) {
    double wanted[SAMPLES], peak = 0;
    const char *csv =
        run_line(0, "awk 'BEGIN { for (n = 0; n < %d; n++) print n %% 7 - 2 }' | bilin sim %s %s --discrete --input -",
                 SAMPLES, model, flags)
            .out;
    for (size_t n = 0; n < SAMPLES; n++) {
        wanted[n] = command_cell(csv, n + 1, 1);
        peak = fmax(peak, fabs(wanted[n]));
    }
    assert_true(peak > 0);
    csv = run_code("", "300 1 sawtooth");
    for (size_t n = 0; n < SAMPLES; n++)
        if (!(fabs(command_cell(csv, n + 1, 0) - wanted[n]) <= tolerance * peak))
            fail_msg("%s: sample %zu is %.17g, not %.17g", model, n, command_cell(csv, n + 1, 0), wanted[n]);
}

static void code_gives_what_sim_gives(void **state) {
    (void)state;
    static const char *const models[] = {
        "'pid(2, 1, 0.5, 0.1)/(s^2+s+4)' --dt 0.05 --prewarp 2",
        "'exp(-0.33s)/(s+1)^3' --dt 0.1 --method bdf2 --delay pade:3",
        "'exp(-0.33s)/(s+1)^2' --dt 0.1 --method foh --delay shift",
        "'feedback(2exp(-0.25s)/(s-1))' --dt 0.02 --method zoh --delay shift",
        "transfer-functions/smith-predictor.tf --set actual=4.3 --dt 0.07 --delay shift",
    };
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        run_line(0, "bilin export %s --name m -o m.c", models[i]);
        hold_against_sim(models[i], "", 1e-11);
    }
    run_line(0, "bilin export %s --name m --float -o m.c && ! grep -w double m.c", models[4]);
    hold_against_sim(models[4], "", 1e-5);
}

static void only_what_is_irrational_is_fitted(void **state) {
    (void)state;
    const char *model = "'feedback(exp(-s)/(s+1)^1.5)' --dt 0.05";
    command_says(run_line(0, "bilin export %s --name m --band 0.001:1e4 --tol 1e-5 | tee m.c", model).out,
                 "[20]; /* a delay");
    hold_against_sim(model, "--delay shift", 1e-3);
}

/* With Tustin's method, all ones are a step that starts half a sample early. */
static void floats_hold_at_fast_rates(void **state) {
    (void)state;
    assert_string_equal(run_line(0, "bilin export '1/(s^2+2s+2)' --dt 1e-5 --name m --float -o m.c").err, "");
    const char *csv = run_code("-O2 -ffast-math", "1000001 100000");
    for (size_t n = 0; n <= 10; n++) {
        const double t = (double)n + 0.5e-5;
        command_near(command_cell(csv, n + 1, 0), (1 - exp(-t) * (cos(t) + sin(t))) / 2, 1e-6);
    }
    run_line(0, "bilin export 's^-0.5' --dt 1e-4 --band 0.001:1e4 --name m --float -o m.c");
    csv = run_code("-O2", "100001 10000");
    for (size_t n = 1; n <= 10; n++)
        command_near(command_cell(csv, n + 1, 0), 2 * sqrt((double)n / M_PI), 5e-4);
}

static void what_floats_cannot_hold_is_told(void **state) {
    (void)state;
    command_says(run_line(3, "bilin export '1/(s^2+1e-9s+1)' --dt 0.5 --float").err, "single precision");
    command_says(run_line(3, "bilin export '1e45/(s+1)' --dt 0.5 --float").err, "out of the range");
    command_says(run_line(0, "bilin export '1/(s^2+s+1)' --dt 1e-4 --cmsis").err, "float biquads cannot hold");
    command_says(run_line(0, "bilin export 'feedback(0.39exp(-3s)/(s^2+0.3s+1))' --dt 1").err, "is stable, but");
    command_says(run_line(0, "bilin export '(1-exp(-s))/s' --dt 0.1").err, "only a delayed term cancels");
    command_says(run_line(0, "bilin export 'input u; y = sat(u, -1, 1); output y' --dt 1").err, "the code is linear");
}

/* At a step of 2, 1/(s + 3) is y[n] = (u[n] + u[n-1])/4 - y[n-1]/2. */
static void the_cmsis_table_adds_its_feedback(void **state) {
    (void)state;
    command_says(run_line(0, "bilin export '1/(s+3)' --dt 2 --cmsis").out, "0.25f, 0.25f, 0.0f, -0.5f, 0.0f,");
    const char *model = "'(s+4)*exp(-0.2s)/((s^2+s+9)(s+2))' --dt 0.1";
    run_line(
        0, "bilin export %s --name m --cmsis -o t.c && printf '%%s' '" BIQUAD_DRIVER "' | sed s/m.c\\\"/t.c\\\"/ >m.c",
        model);
    hold_against_sim(model, "--delay shift", 1e-5);
}

/* Six lags by turns with their zeros, as a fractional model's fit has them. Neighbours would not share a biquad. */
static void slow_real_poles_survive_as_float_biquads(void **state) {
    (void)state;
    const char *model = "'zpk([-3, -15, -75, -375, -1875], [-1, -5, -25, -125, -625, -3125], 500)' --dt 1ms";
    const Transcript made = run_line(
        0, "bilin export %s --name m --cmsis -o t.c && printf '%%s' '" BIQUAD_DRIVER "' | sed s/m.c\\\"/t.c\\\"/ >m.c",
        model);
    assert_string_equal(made.err, "");
    hold_against_sim(model, "", 1e-4);
}

static void text_stays_in_its_comment(void **state) {
    (void)state;
    const char *code = run_line(0, "bilin export '2 # */ oops /* ?\?/ \u03C0 \\' --dt 1 --name m | tee m.c").out;
    command_says(code, "* / oops / * ? ?/ _");
    command_near(command_cell(run_code("", "1 1"), 1, 0), 2, 0);
}

static void code_is_also_cpp_and_its_own_header(void **state) {
    (void)state;
    const char *found = run_line(0, "command -v c++ || true").out;
    if (*found == '\0')
        skip();
    run_line(0, "bilin export 'feedback(exp(-s)/(s+1))' --dt 0.5 --float -o m.c && c++ -x c++ " STRICT " -c m.c && "
                "printf '#define model_DECLARATIONS_ONLY\\n#include \"m.c\"\\nint main(void) { model_state s; "
                "model_reset(&s); return model_step(&s, 1) > 0; }\\n' >user.c && cc user.c m.o -o user && ./user");
}

static void bad_requests_are_refused(void **state) {
    (void)state;
    command_refuses("bilin export '1/(s+1)'", "needs a step");
    command_refuses("bilin export '1/(s+1)' --dt 1 --name 2fast", "C identifier");
    command_refuses("bilin export '1/(s+1)' --dt 1 --name 'a b'", "C identifier");
    command_refuses("bilin export '1/(s+1)' --dt 1 --method radau5", "time responses alone");
    command_refuses("bilin export 'exp(-s)' --dt 1e-4 --cmsis", "biquads");
    command_says(run_line(3, "bilin export 'exp(-s)' --dt 1 --delay laguerre --band 1:1e4").err, "was not met");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_gives_what_sim_gives),         cmocka_unit_test(only_what_is_irrational_is_fitted),
        cmocka_unit_test(floats_hold_at_fast_rates),         cmocka_unit_test(what_floats_cannot_hold_is_told),
        cmocka_unit_test(the_cmsis_table_adds_its_feedback), cmocka_unit_test(slow_real_poles_survive_as_float_biquads),
        cmocka_unit_test(text_stays_in_its_comment),         cmocka_unit_test(code_is_also_cpp_and_its_own_header),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
