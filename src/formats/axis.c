#include "formats/axis.h"

#include "base/text.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double LARGEST = 1e304;   /* padding and differences stay finite below this */
static const double SMALLEST = 1e-290; /* a narrower range would make scale factors overflow */
static const double FLAT = 1e-12;      /* a range this narrow for its size holds only rounding errors */

bool is_drawable(double value) {
    return fabs(value) < LARGEST;
}

void range_include(Range *range, double value) {
    if (is_drawable(value))
        *range = (Range){fmin(range->low, value), fmax(range->high, value)};
}

Range range_pad(Range range, double below, double above) {
    if (range.low > range.high)
        range = (Range){0, 1};
    const double size = fmax(fabs(range.low), fabs(range.high));
    if (range.high - range.low <= fmax(FLAT * size, SMALLEST)) {
        const double half = size > SMALLEST / FLAT ? size / 2 : 1;
        range = (Range){range.low - half, range.high + half};
    }
    const double width = range.high - range.low;
    return (Range){range.low - below * width, range.high + above * width};
}

Range range_pad_logarithmic(Range range, double share) {
    if (!(range.low > 0 && range.low <= range.high))
        range = (Range){1, 1};
    if (range.high <= range.low * (1 + FLAT))
        range = (Range){range.low / 10, range.high * 10};
    const double factor = exp(share * (log(range.high) - log(range.low)));
    return (Range){fmax(range.low / factor, DBL_MIN), fmin(range.high * factor, 10 * LARGEST)};
}

Axis axis_unnumbered(Axis axis) {
    axis.unnumbered = true;
    axis.label = NULL;
    return axis;
}

double axis_share(const Axis *axis, double value) {
    const Range range = axis->range;
    if (axis->kind == AXIS_LOGARITHMIC)
        return (log(value) - log(range.low)) / (log(range.high) - log(range.low));
    return (value - range.low) / (range.high - range.low);
}

double axis_value(const Axis *axis, double share) {
    const Range range = axis->range;
    if (axis->kind == AXIS_LOGARITHMIC)
        return exp(log(range.low) + share * (log(range.high) - log(range.low)));
    return range.low + share * (range.high - range.low);
}

const char *shown_number(Scope *scope, double value, int digits) {
    if (isinf(value))
        return value > 0 ? "∞" : "−∞";
    char plain[BILIN_NUMBER_SIZE];
    snprintf(plain, sizeof plain, "%.*g", digits, fabs(value));
    if (fabs(value) >= 1 && digits < 6) /* 12300, not 1.23e4 */
        snprintf(plain, sizeof plain, "%g", strtod(plain, NULL));
    const char *sign = value < 0 ? "−" : "", *e = strchr(plain, 'e');
    if (e == NULL)
        return text_format(scope, "%s%s", sign, plain);
    return text_format(scope, "%s%.*se%s%ld", sign, (int)(e - plain), plain, e[1] == '-' ? "−" : "",
                       strtol(e + 2, NULL, 10));
}

const char *shown_power(Scope *scope, int exponent) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    if (abs(exponent) <= 3)
        return shown_number(scope, pow(10, exponent), 6);
    Text text = {.scope = scope};
    text_add(&text, "10%s", exponent < 0 ? "⁻" : "");
    for (const char *digit = text_format(scope, "%d", abs(exponent)); *digit != '\0'; digit++)
        text_add(&text, "%s", raised[*digit - '0']);
    return text_string(&text);
}

/* The least round step that is no smaller than `least`. */
static double round_step(AxisKind kind, double least) {
    if (kind == AXIS_DEGREES && least > 10)
        return least <= 15 ? 15 : least <= 30 ? 30 : 45 * exp2(ceil(log2(least / 45)));
    if (kind == AXIS_WHOLE && least < 1)
        return 1;
    const double power = pow(10, floor(log10(least))), leading = least / power;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static double unit_of(const Axis *axis) {
    return axis->unit > 0 ? axis->unit : 1;
}

static void add_even_ticks(Scope *scope, Axis *axis, double most) {
    const double unit = unit_of(axis);
    const Range range = {axis->range.low / unit, axis->range.high / unit};
    const double size = fmax(fabs(range.low), fabs(range.high));
    const bool long_numbers = size > 1e3 * (range.high - range.low);
    const double step = round_step(axis->kind, (range.high - range.low) / fmax(long_numbers ? most / 2 : most, 2));
    const int digits = (int)fmin(ceil(log10(size / step)) + 3, DBL_DIG);
    const double first = ceil(range.low / step - FLAT);
    for (int i = 0; first + i <= range.high / step + FLAT; i++)
        PUSH(scope, axis->ticks, (Tick){(first + i) * step * unit, shown_number(scope, (first + i) * step, digits)});
}

static void add_decade_ticks(Scope *scope, Axis *axis, double most) {
    const double unit = unit_of(axis);
    const double low = log10(axis->range.low / unit), high = log10(axis->range.high / unit), decades = high - low;
    const int stride = (int)round_step(AXIS_WHOLE, decades / fmax(most, 2));
    for (int exponent = (int)floor(low); exponent <= high + FLAT; exponent++)
        for (int leading = 1; leading <= (stride == 1 ? 9 : 1); leading++) {
            const double value = leading * pow(10, exponent), share = axis_share(axis, value * unit);
            const char *text = NULL;
            if (leading == 1 && exponent % stride == 0)
                text = shown_power(scope, exponent);
            else if ((leading == 2 || leading == 5) && 4 * decades <= most)
                text = shown_number(scope, value, 1);
            if (share > -FLAT && share < 1 + FLAT && (text != NULL || stride <= 5))
                PUSH(scope, axis->ticks, (Tick){value * unit, text});
        }
}

void axis_choose_ticks(Scope *scope, Axis *axis, double most) {
    if (axis->ticks.count > 0)
        return;
    if (axis->kind == AXIS_LOGARITHMIC && axis->range.high >= 10 * axis->range.low)
        add_decade_ticks(scope, axis, most);
    else
        add_even_ticks(scope, axis, most);
}
