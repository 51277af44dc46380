#include "sampling.h"

#include "models.h"
#include "values.h"

#include <limits.h>
#include <string.h>

static const char CONTINUOUS[] = "continuous";

void limit_curves(size_t count) {
    if (count > MOST_CURVES)
        fail(EXIT_REFUSED, "too many curves: the limit is %d; bilin sweep judges many values at once", MOST_CURVES);
}

const char *join_labels(const char *first, const char *second) {
    if (first && second)
        return format_text("%s, %s", first, second);
    return first ? first : second;
}

static bilin_method read_method(const char *text) {
    const char *names[BILIN_METHOD_COUNT];
    for (bilin_method method = 0; method < BILIN_METHOD_COUNT; method++)
        names[method] = bilin_method_describe(method)->name;
    return (bilin_method)read_choice(OPTION_METHOD, text, names, COUNT_OF(names));
}

static void read_delay(const char *text, bilin_sampling *sampling) {
    static const char *const names[] = {"laguerre", "shift", "pade"};
    static const bilin_delay_model models[] = {BILIN_DELAY_LAGUERRE, BILIN_DELAY_SHIFT, BILIN_DELAY_PADE};
    const Words parts = split(text, ':');
    sampling->delay = models[read_choice(OPTION_DELAY, parts.items[0], names, COUNT_OF(names))];
    const size_t fewest = sampling->delay == BILIN_DELAY_PADE ? 2 : 1;
    const size_t most = sampling->delay == BILIN_DELAY_SHIFT ? 1 : 2;
    if (parts.count < fewest || parts.count > most)
        refuse_value(OPTION_DELAY, text, "expected laguerre, shift, pade:N or laguerre:N, where N is the order");
    const size_t order = parts.count == 2 ? read_count(OPTION_DELAY, parts.items[1]) : 0;
    if (order > INT_MAX)
        refuse_value(OPTION_DELAY, text, "the order is too high");
    sampling->delay_order = (int)order;
}

/* An option that was left out has one item, NULL. */
static Words list_of(const Arguments *arguments, Option option) {
    if (given(arguments, option))
        return split(value_of(arguments, option), ',');
    Words nothing = {0};
    add_word(&nothing, NULL);
    return nothing;
}

static void add_sampling(Samplings *samplings, bilin_sampling sampling, const char *label) {
    limit_curves(samplings->count + 1);
    samplings->items[samplings->count] = sampling;
    samplings->labels[samplings->count++] = label;
}

/* Adds every method and delay model at one step. Prewarping goes to Tustin's method alone. */
static void add_methods(Samplings *samplings, const Arguments *arguments, double step, const char *step_label) {
    const Words methods = list_of(arguments, OPTION_METHOD), delays = list_of(arguments, OPTION_DELAY);
    const double prewarp = positive_option(arguments, OPTION_PREWARP, FREQUENCY);
    bool any_tustin = false;
    for (size_t index = 0; index < methods.count * delays.count; index++) {
        const char *method = methods.items[index / delays.count], *delay = delays.items[index % delays.count];
        bilin_sampling sampling = {.step = step, .method = method ? read_method(method) : BILIN_TUSTIN};
        if (delay)
            read_delay(delay, &sampling);
        if (sampling.method == BILIN_TUSTIN) {
            sampling.prewarp = prewarp;
            any_tustin = true;
        }
        const char *label = join_labels(methods.count > 1 ? method : NULL, delays.count > 1 ? delay : NULL);
        add_sampling(samplings, sampling, join_labels(step_label, label));
    }
    if (prewarp > 0 && !any_tustin)
        fail(EXIT_REFUSED, "--prewarp applies to the method tustin alone");
}

const Samplings *read_samplings(const Arguments *arguments) {
    Samplings *samplings = allocate(1, sizeof *samplings);
    if (!given(arguments, OPTION_STEP)) { /* there is one continuous curve, whatever the lists hold */
        add_methods(samplings, arguments, 0, NULL);
        samplings->count = 1;
        samplings->labels[0] = NULL;
        return samplings;
    }
    const Words steps = split(value_of(arguments, OPTION_STEP), ',');
    for (size_t index = 0; index < steps.count; index++) {
        const char *step = steps.items[index];
        if (strcmp(step, CONTINUOUS) == 0)
            add_sampling(samplings, (bilin_sampling){0}, steps.count > 1 ? CONTINUOUS : NULL);
        else
            add_methods(samplings, arguments, read_positive(OPTION_STEP, step, DURATION),
                        steps.count > 1 ? format_text("dt=%s", step) : NULL);
    }
    return samplings;
}

bilin_sampling read_sampling(const Arguments *arguments) {
    static const Option listable[] = {OPTION_STEP, OPTION_METHOD, OPTION_DELAY};
    for (const Option *option = listable; option < listable + COUNT_OF(listable); option++)
        require_single(arguments, *option, value_of(arguments, *option), list_of(arguments, *option).count);
    return read_samplings(arguments)->items[0];
}

Option option_needing_step(const Arguments *arguments) {
    static const Option options[] = {OPTION_METHOD, OPTION_PREWARP, OPTION_DELAY};
    for (size_t index = 0; index < COUNT_OF(options); index++)
        if (given(arguments, options[index]))
            return options[index];
    return OPTION_COUNT;
}

void require_step_for_sampling(const Arguments *arguments) {
    const Option option = option_needing_step(arguments);
    if (option != OPTION_COUNT)
        require_with(arguments, option, OPTION_STEP);
}
