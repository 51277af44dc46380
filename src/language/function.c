/* The functions of numbers and of s, and the look-up of all functions. */
#include "language/function.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static double coth(double x) {
    return 1 / tanh(x);
}

static double sech(double x) {
    return 1 / cosh(x);
}

static double csch(double x) {
    return 1 / sinh(x);
}

static double same(double x) {
    return x;
}

static double zero(double x) {
    return 0 * x;
}

static double complex complex_abs(double complex z) {
    return cabs(z);
}

static double complex complex_real(double complex z) {
    return creal(z);
}

static double complex complex_imaginary(double complex z) {
    return cimag(z);
}

static const Form *sqrt_of_form(Algebra *algebra, const Form *x) {
    return form_power(algebra, x, 0.5);
}

static const Form *log10_of_form(Algebra *algebra, const Form *x) {
    return form_scale(algebra, form_log(algebra, x), M_LOG10E);
}

static const Form *log2_of_form(Algebra *algebra, const Form *x) {
    return form_scale(algebra, form_log(algebra, x), M_LOG2E);
}

static const Form *tanh_of_form(Algebra *algebra, const Form *x) {
    return form_divide(algebra, form_sinh(algebra, x), form_cosh(algebra, x));
}

static const Form *coth_of_form(Algebra *algebra, const Form *x) {
    return form_divide(algebra, form_cosh(algebra, x), form_sinh(algebra, x));
}

static const Form *sech_of_form(Algebra *algebra, const Form *x) {
    return form_divide(algebra, form_constant(algebra, 1), form_cosh(algebra, x));
}

static const Form *csch_of_form(Algebra *algebra, const Form *x) {
    return form_divide(algebra, form_constant(algebra, 1), form_sinh(algebra, x));
}

static double absolute(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = x[0] >= 0;
    return fabs(x[0]);
}

static double sign(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = (x[0] > 0) - (x[0] < 0);
    return *piece;
}

static double step(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = x[0] >= 0;
    return *piece;
}

static double round_down(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = floor(x[0]);
    return *piece;
}

static double round_up(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = ceil(x[0]);
    return *piece;
}

static double round_nearest(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = round(x[0]);
    return *piece;
}

static double modulo(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = x[1] != 0 ? floor(x[0] / x[1]) : 0;
    return x[0] - *piece * x[1];
}

static double extreme(const double *x, size_t count, double *piece, double direction) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = direction * x[i] > direction * x[best] ? i : best;
    *piece = (double)best;
    return x[best];
}

static double minimum(const double *x, size_t count, double *piece) {
    return extreme(x, count, piece, -1);
}

static double maximum(const double *x, size_t count, double *piece) {
    return extreme(x, count, piece, 1);
}

static double saturate(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = (x[0] > x[2]) - (x[0] < x[1]);
    return x[1] > x[2] ? NAN : fmin(fmax(x[0], x[1]), x[2]);
}

static double deadzone(const double *x, size_t count, double *piece) {
    (void)count;
    *piece = (x[0] > x[1]) - (x[0] < -x[1]);
    return x[1] < 0 ? NAN : *piece == 0 ? 0 : x[0] - *piece * x[1];
}

static const Function functions[] = {
    {"exp", "x", 1, 1, .smooth = exp, .of_complex = cexp, .of_form = form_exp, .exponential = true},
    {"sqrt", "x", 1, 1, .smooth = sqrt, .of_complex = csqrt, .of_form = sqrt_of_form},
    {"log", "x", 1, 1, .smooth = log, .of_complex = clog, .of_form = form_log},
    {"ln", "x", 1, 1, .smooth = log, .of_complex = clog, .of_form = form_log},
    {"log10", "x", 1, 1, .smooth = log10, .of_form = log10_of_form},
    {"log2", "x", 1, 1, .smooth = log2, .of_form = log2_of_form},
    {"sinh", "x", 1, 1, .smooth = sinh, .of_complex = csinh, .of_form = form_sinh},
    {"cosh", "x", 1, 1, .smooth = cosh, .of_complex = ccosh, .of_form = form_cosh},
    {"tanh", "x", 1, 1, .smooth = tanh, .of_complex = ctanh, .of_form = tanh_of_form},
    {"coth", "x", 1, 1, .smooth = coth, .of_form = coth_of_form},
    {"sech", "x", 1, 1, .smooth = sech, .of_form = sech_of_form},
    {"csch", "x", 1, 1, .smooth = csch, .of_form = csch_of_form},
    {"atan", "x", 1, 1, .smooth = atan, .of_complex = catan, .of_form = form_atan},
    {"arctan", "x", 1, 1, .smooth = atan, .of_complex = catan, .of_form = form_atan},
    {"sin", "x", 1, 1, .smooth = sin, .of_complex = csin},
    {"cos", "x", 1, 1, .smooth = cos, .of_complex = ccos},
    {"tan", "x", 1, 1, .smooth = tan, .of_complex = ctan},
    {"asin", "x", 1, 1, .smooth = asin},
    {"acos", "x", 1, 1, .smooth = acos},
    {"asinh", "x", 1, 1, .smooth = asinh},
    {"acosh", "x", 1, 1, .smooth = acosh},
    {"atanh", "x", 1, 1, .smooth = atanh},
    {"erf", "x", 1, 1, .smooth = erf},
    {"erfc", "x", 1, 1, .smooth = erfc},
    {"real", "x", 1, 1, .smooth = same, .of_complex = complex_real},
    {"imag", "x", 1, 1, .smooth = zero, .of_complex = complex_imaginary},
    {"conj", "x", 1, 1, .smooth = same, .of_complex = conj},
    {"abs", "x", 1, 1, .piecewise = absolute, .of_complex = complex_abs},
    {"sign", "x", 1, 1, .piecewise = sign},
    {"step", "x", 1, 1, .piecewise = step},
    {"floor", "x", 1, 1, .piecewise = round_down},
    {"ceil", "x", 1, 1, .piecewise = round_up},
    {"round", "x", 1, 1, .piecewise = round_nearest},
    {"mod", "x, period", 2, 2, .piecewise = modulo},
    {"min", "a, b, ...", 2, ARGUMENT_LIMIT, .piecewise = minimum},
    {"max", "a, b, ...", 2, ARGUMENT_LIMIT, .piecewise = maximum},
    {"sat", "x, low, high", 3, 3, .piecewise = saturate},
    {"deadzone", "x, half_width", 2, 2, .piecewise = deadzone}};

/* The rows of both tables in turn, then NULL. */
static const Function *function_at(size_t index) {
    if (index < COUNT_OF(functions))
        return &functions[index];
    size_t count = 0;
    const Function *constructors = constructor_table(&count);
    return index - COUNT_OF(functions) < count ? &constructors[index - COUNT_OF(functions)] : NULL;
}

const Function *function_find(Span name) {
    const Function *function = NULL;
    for (size_t i = 0; (function = function_at(i)) != NULL; i++)
        if (span_is(name, function->name))
            break;
    return function;
}

const char *function_suggest(Scope *scope, const char *word) {
    LIST(const char *) names = {0};
    const Function *function = NULL;
    for (size_t i = 0; (function = function_at(i)) != NULL; i++)
        PUSH(scope, names, function->name);
    return bilin_suggest(word, names.items, names.count);
}

void function_check_count(Scope *scope, const Node *call) {
    const Function *function = call->function;
    if (call->count >= function->least && call->count <= function->most)
        return;
    const char *range = function->least == function->most
                            ? text_format(scope, "%zu argument%s", function->most, function->most == 1 ? "" : "s")
                            : text_format(scope, "%zu to %zu arguments", function->least, function->most);
    place_fail(scope, call->place, "%s takes %s, not %zu; write %s(%s)", function->name, range, call->count,
               function->name, function->usage);
}

static Value apply_to_constants(const Call *call) {
    Scope *scope = call->algebra->scope;
    const Function *function = call->node->function;
    const double complex first = value_to_number(scope, call->arguments[0].value);
    if (cimag(first) != 0 && function->of_complex != NULL)
        return value_of_number(scope, function->of_complex(first));
    double x[ARGUMENT_LIMIT] = {0}, piece = 0;
    for (size_t i = 0; i < call->count; i++)
        x[i] = value_to_real(scope, call->arguments[i].value);
    const double result =
        function->smooth != NULL ? function->smooth(x[0]) : function->piecewise(x, call->count, &piece);
    return value_of_number(scope, isnan(result) && function->of_complex != NULL ? function->of_complex(first) : result);
}

Value function_apply(const Call *call) {
    const Function *function = call->node->function;
    if (function->construct != NULL)
        return function->construct(call);
    const Value first = call->arguments[0].value;
    if (value_is_constant(first))
        return apply_to_constants(call);
    const Form *form = value_to_block(call->algebra, first)->form;
    if (function->of_form == NULL)
        scope_fail(call->algebra->scope, BILIN_BAD_INPUT,
                   "%s takes only numbers; the functions of s are exp, log, sqrt, sinh, cosh, tanh, coth, sech, csch "
                   "and atan",
                   function->name);
    return value_of_form(call->algebra, function->of_form(call->algebra, form));
}

bool constant_find(const char *name, double complex *value) {
    const bool imaginary = strcmp(name, "j") == 0 || strcmp(name, "i") == 0;
    *value = imaginary ? (double complex)I : strcmp(name, "pi") == 0 ? M_PI : strcmp(name, "e") == 0 ? M_E : 0;
    return *value != 0;
}
