/* The table of options, and the reading of a command line against it. */
#ifndef TOOLS_OPTIONS_H
#define TOOLS_OPTIONS_H

#include "process.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the order of the help. Two options may share a flag if no command takes both. */
typedef enum Option {
    OPTION_INPUT,
    OPTION_COLUMN,
    OPTION_RAW,
    OPTION_TIME,
    OPTION_AT_TIMES,
    OPTION_TOLERANCE,
    OPTION_SOLVER,
    OPTION_STATS,
    OPTION_TIME_UNIT,
    OPTION_BAND,
    OPTION_FIT_TOLERANCE,
    OPTION_RELATIVE,
    OPTION_ORDER,
    OPTION_NAME,
    OPTION_FLOAT,
    OPTION_CMSIS,
    OPTION_AT_FREQUENCIES,
    OPTION_AS_LOOP,
    OPTION_FROM,
    OPTION_TO,
    OPTION_BREAK,
    OPTION_DOT,
    OPTION_VARY,
    OPTION_SHARD,
    OPTION_LOCUS,
    OPTION_ROOT_COUNT,
    OPTION_FORM,
    OPTION_TERMS,
    OPTION_STEP,
    OPTION_METHOD,
    OPTION_PREWARP,
    OPTION_DELAY,
    OPTION_DISCRETE,
    OPTION_SET,
    OPTION_OF,
    OPTION_WITH,
    OPTION_PLOT,
    OPTION_TITLE,
    OPTION_JSON,
    OPTION_OUTPUT,
    OPTION_COUNT
} Option;

typedef uint64_t OptionSet;

#define TAKES(name) ((OptionSet)1 << OPTION_##name)
#define REPORT_OPTIONS (TAKES(JSON) | TAKES(OUTPUT))
#define MODEL_OPTIONS (REPORT_OPTIONS | TAKES(SET) | TAKES(OF))
#define SAMPLING_OPTIONS (TAKES(STEP) | TAKES(METHOD) | TAKES(PREWARP) | TAKES(DELAY))
#define PLOT_OPTIONS (TAKES(PLOT) | TAKES(TITLE))

typedef struct OptionInfo {
    const char *flag;
    const char *value; /* what the help calls its value; NULL for a switch */
    const char *help;
    bool repeatable;
    char letter; /* its short form, or 0 */
} OptionInfo;

typedef struct Words {
    const char **items;
    size_t count;
} Words;

typedef struct Command Command;

typedef struct Arguments {
    const Command *command;
    const char *model;
    Words values[OPTION_COUNT]; /* as typed; a switch has its own flag as its value */
    bool wants_help;
    const Command *const *commands; /* all of them, ended by NULL, to say whose a stray flag is */
} Arguments;

enum { MOST_EXAMPLES = 3 };

struct Command {
    const char *name;
    const char *summary; /* one line */
    OptionSet options;   /* a command has a MODEL if it takes --of */
    const char *examples[MOST_EXAMPLES];
    ExitStatus (*run)(const Arguments *arguments);
};

const OptionInfo *option_info(Option option);
const char *flag_of(Option option);
bool command_takes(const Command *command, Option option);

void add_word(Words *words, const char *word);

/* Reads what follows the command's name. */
Arguments read_arguments(const Command *command, const Command *const *commands, int count, char *const *words);

bool given(const Arguments *arguments, Option option);

/* NULL if the option was not given. */
const char *value_of(const Arguments *arguments, Option option);

/* Refuses `option` without `needed`. */
void require_with(const Arguments *arguments, Option option, Option needed);

/* Refuses the two together. */
void refuse_together(const Arguments *arguments, Option one, Option other);

#endif
