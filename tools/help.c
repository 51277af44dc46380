#include "help.h"

/* A command with more flags than this puts those that all commands share on one line, to fit a screen. */
enum { MOST_FLAG_ROWS = 17 };

#define SHARED_OPTIONS (MODEL_OPTIONS | PLOT_OPTIONS)

void print_overview(FILE *out) {
    fputs("usage: bilin COMMAND MODEL [OPTIONS]\n"
          "Discretize, simulate and judge any transfer function, delays and sqrt(s) too.\n"
          "MODEL is a file, - for standard input, or text. See also bilin COMMAND --help.\n\n",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fputs("Exit status: 0 done, 1 not stable, 2 bad input, 3 failed or undecided.\n"
          "\nExamples:\n"
          "  bilin step '1/(s^2+0.3s+1)'\n"
          "  bilin c2d 'pid(2, 1, 0.5, 0.1)' --dt 0.01\n"
          "  bilin stability 'feedback(2*exp(-s)/(s+1))'\n",
          out);
}

static const char *usage_of(const OptionInfo *info) {
    const char *spelling = info->letter ? format_text("-%c", info->letter) : info->flag;
    return info->value ? format_text("%s %s", spelling, info->value) : spelling;
}

static void print_options(FILE *out, OptionSet options) {
    const OptionSet packed = __builtin_popcountll(options) > MOST_FLAG_ROWS ? options & SHARED_OPTIONS : 0;
    for (Option option = 0; option < OPTION_COUNT; option++)
        if ((options & ~packed) >> option & 1)
            fprintf(out, "  %-17s %s\n", usage_of(option_info(option)), option_info(option)->help);
    for (Option option = 0; option < OPTION_COUNT; option++)
        if (packed >> option & 1)
            fprintf(out, "  %s%s", usage_of(option_info(option)), packed >> option == 1 ? "\n" : ",");
}

void print_command_help(FILE *out, const Command *command) {
    fprintf(out, "usage: bilin %s %s[OPTIONS]\n%s.\n", command->name, command_takes(command, OPTION_OF) ? "MODEL " : "",
            command->summary);
    print_options(out, command->options);
    fputs("\nExamples:\n", out);
    for (size_t index = 0; index < MOST_EXAMPLES && command->examples[index]; index++)
        fprintf(out, "  %s\n", command->examples[index]);
}
