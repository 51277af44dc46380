#include "options.h"

#include <ctype.h>
#include <string.h>

static const OptionInfo options[OPTION_COUNT] = {
    [OPTION_INPUT] = {"--input", "SOURCE", "an expression in t, a table or -; NAME=SOURCE picks an input",
                      .repeatable = true},
    [OPTION_COLUMN] = {"--column", "NAME", .help = "the table's column, by name or number"},
    [OPTION_RAW] = {"--raw", .help = "read and write bare float64 samples"},
    [OPTION_TIME] = {"--time", "T", .help = "the last time reported (chosen if left out)"},
    [OPTION_AT_TIMES] = {"--at", "T1,T2", .help = "report these times alone"},
    [OPTION_TOLERANCE] = {"--tol", "E", .help = "the error allowed, relative to the peak (1e-4)"},
    [OPTION_BAND] = {"--band", "LO:HI", .help = "the frequencies, in rad/s or as 50Hz (chosen if left out)"},
    [OPTION_SOLVER] = {"--solver", "NAME", .help = "for nonlinear loops: newton (the default), broyden or direct"},
    [OPTION_STATS] = {"--stats", .help = "count a diagram's steps, iterations and factorizations"},
    [OPTION_TIME_UNIT] = {"--time-unit", "U", .help = "what the picture calls the unit of time, if not s: min, ns"},
    [OPTION_FIT_TOLERANCE] = {"--tol", "E", .help = "the error allowed, as a share of the largest gain (1e-4)"},
    [OPTION_RELATIVE] = {"--relative", .help = "hold the error against the gain at each frequency"},
    [OPTION_ORDER] = {"--order", "N", .help = "fix the order of the fit"},
    [OPTION_NAME] = {"--name", "NAME", .help = "what the C names start with"},
    [OPTION_FLOAT] = {"--float", .help = "use single precision"},
    [OPTION_CMSIS] = {"--cmsis", .help = "write the table for CMSIS-DSP's biquad cascade"},
    [OPTION_FROM] = {"--from", "NAME", .help = "a diagram's input (the first)"},
    [OPTION_TO] = {"--to", "NAME", .help = "a diagram's output, or any of its signals"},
    [OPTION_BREAK] = {"--break", "NAME", .help = "the signal at which a diagram's loop is opened"},
    [OPTION_DOT] = {"--dot", .help = "write the diagram for Graphviz"},
    [OPTION_AT_FREQUENCIES] = {"--at", "W1,W2", .help = "report these frequencies alone"},
    [OPTION_AS_LOOP] = {"--as-loop", .help = "take even feedback(G, H) as the loop gain itself"},
    [OPTION_VARY] = {"--vary", "K=LO:HI:N", "N values of a parameter or of dt; add :log; once or twice",
                     .repeatable = true},
    [OPTION_SHARD] = {"--shard", "I/N", .help = "compute only slice I of N"},
    [OPTION_LOCUS] = {"--locus", .help = "follow the roots over one parameter"},
    [OPTION_ROOT_COUNT] = {"--count", "N", .help = "how many of the rightmost roots"},
    [OPTION_FORM] = {"--form", "FORM", .help = "tf, sos, parallel, zpk, ss or weights"},
    [OPTION_TERMS] = {"--terms", "N", .help = "how many weights (32)"},
    [OPTION_STEP] = {"--dt", "H", .help = "the step of the discrete model: 0.01, 5ms, 1/48000"},
    [OPTION_METHOD] = {"--method", "NAME", .help = "tustin (the default), zoh, ...: see bilin methods"},
    [OPTION_PREWARP] = {"--prewarp", "W", .help = "the frequency at which tustin is exact"},
    [OPTION_DELAY] = {"--delay", "MODEL", .help = "laguerre (default; export: shift), shift, pade:N, laguerre:N"},
    [OPTION_DISCRETE] = {"--discrete", .help = "give the c2d model's own output, uncorrected"},
    [OPTION_SET] = {"--set", "K=VALUE", "override or supply a definition (repeatable)", .repeatable = true},
    [OPTION_OF] = {"--of", "EXPR", .help = "use this expression over the model's names"},
    [OPTION_WITH] = {"--with", "MODEL", "overlay a model; so do lists: --set K=1,2 --dt 0.1,1", .repeatable = true},
    [OPTION_PLOT] = {"--plot", "FILE", .help = "draw into a .png, .svg, .pdf or .gp file"},
    [OPTION_TITLE] = {"--title", "TEXT", .help = "what the picture calls the model"},
    [OPTION_JSON] = {"--json", .help = "write one JSON object"},
    [OPTION_OUTPUT] = {"--output", "FILE", "write to a file", .letter = 'o'},
};

const OptionInfo *option_info(Option option) {
    return &options[option];
}

const char *flag_of(Option option) {
    return options[option].flag;
}

bool command_takes(const Command *command, Option option) {
    return (command->options >> option) & 1;
}

void add_word(Words *words, const char *word) {
    words->items = grow(words->items, words->count, sizeof *words->items);
    words->items[words->count++] = word;
}

/* OPTION_COUNT if the command has no such flag. */
static Option find_option(const Command *command, const char *flag) {
    for (Option option = 0; option < OPTION_COUNT; option++) {
        const char short_flag[] = {'-', options[option].letter, '\0'};
        if (command_takes(command, option) &&
            (strcmp(flag, options[option].flag) == 0 || (options[option].letter && strcmp(flag, short_flag) == 0)))
            return option;
    }
    return OPTION_COUNT;
}

static _Noreturn void refuse_flag(const Arguments *arguments, const char *flag) {
    const Command *command = arguments->command;
    const char *takers = NULL;
    for (const Command *const *other = arguments->commands; *other; other++)
        if (find_option(*other, flag) != OPTION_COUNT)
            takers = takers ? format_text("%s, %s", takers, (*other)->name) : (*other)->name;
    if (takers)
        fail(EXIT_REFUSED, "%s does not apply to %s; it belongs to %s", flag, command->name, takers);

    Words flags = {0};
    add_word(&flags, "--help");
    for (Option option = 0; option < OPTION_COUNT; option++)
        if (command_takes(command, option))
            add_word(&flags, options[option].flag);
    const char *likely = bilin_suggest(flag, flags.items, flags.count);
    if (likely)
        fail(EXIT_REFUSED, "unknown option %s; did you mean %s?", flag, likely);
    fail(EXIT_REFUSED, "unknown option %s; 'bilin %s --help' lists the options", flag, command->name);
}

static bool is_long_flag(const char *word) {
    return strncmp(word, "--", 2) == 0 && isalpha((unsigned char)word[2]);
}

/* Any other word that starts with a minus sign is a model. */
static bool is_flag(const Command *command, const char *word) {
    return is_long_flag(word) || find_option(command, word) != OPTION_COUNT;
}

/* Reads the option that `words` starts with, and returns how many words it took. */
static int read_option(Arguments *arguments, int count, char *const *words) {
    const char *equals = strchr(words[0], '=');
    const char *flag = equals ? format_text("%.*s", (int)(equals - words[0]), words[0]) : words[0];
    const Option option = find_option(arguments->command, flag);
    if (option == OPTION_COUNT)
        refuse_flag(arguments, flag);

    const OptionInfo *info = &options[option];
    if (!info->value) {
        if (equals)
            fail(EXIT_REFUSED, "%s takes no value", flag);
        add_word(&arguments->values[option], flag);
        return 1;
    }
    const char *value = equals ? equals + 1 : "";
    if (!equals && count > 1 && !is_long_flag(words[1]))
        value = words[1];
    if (!*value)
        fail(EXIT_REFUSED, "%s needs a value: %s %s", flag, flag, info->value);
    if (given(arguments, option) && !info->repeatable)
        fail(EXIT_REFUSED, "%s is given twice", flag);
    add_word(&arguments->values[option], value);
    return equals ? 1 : 2;
}

static void read_model_word(Arguments *arguments, const char *word) {
    const Command *command = arguments->command;
    if (word[0] == '-' && find_option(command, format_text("-%s", word)) != OPTION_COUNT)
        fail(EXIT_REFUSED, "unknown option %s; did you mean -%s?", word, word);
    if (!command_takes(command, OPTION_OF))
        fail(EXIT_REFUSED, "%s takes no model, but was given '%s'", command->name, word);
    if (arguments->model)
        fail(EXIT_REFUSED, "'%s' follows the model '%s'; put quotes around a model that has spaces in it%s", word,
             arguments->model, command_takes(command, OPTION_WITH) ? ", or add a second model with --with" : "");
    arguments->model = word;
}

Arguments read_arguments(const Command *command, const Command *const *commands, int count, char *const *words) {
    Arguments arguments = {.command = command, .commands = commands};
    int index = 0;
    while (index < count && strcmp(words[index], "--") != 0) {
        if (strcmp(words[index], "--help") == 0 || strcmp(words[index], "-h") == 0) {
            arguments.wants_help = true;
            return arguments;
        }
        if (is_flag(command, words[index]))
            index += read_option(&arguments, count - index, words + index);
        else
            read_model_word(&arguments, words[index++]);
    }
    while (++index < count)
        read_model_word(&arguments, words[index]);
    if (command_takes(command, OPTION_OF) && !arguments.model)
        fail(EXIT_REFUSED, "%s needs a model: a file, - for standard input, or text. For example:\n  %s", command->name,
             command->examples[0]);
    return arguments;
}

bool given(const Arguments *arguments, Option option) {
    return arguments->values[option].count > 0;
}

const char *value_of(const Arguments *arguments, Option option) {
    return given(arguments, option) ? arguments->values[option].items[0] : NULL;
}

void require_with(const Arguments *arguments, Option option, Option needed) {
    if (given(arguments, option) && !given(arguments, needed))
        fail(EXIT_REFUSED, "%s needs %s", flag_of(option), flag_of(needed));
}

void refuse_together(const Arguments *arguments, Option one, Option other) {
    if (given(arguments, one) && given(arguments, other))
        fail(EXIT_REFUSED, "give %s or %s, not both", flag_of(one), flag_of(other));
}
