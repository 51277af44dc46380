#include "help.h"

void print_overview(FILE *out) {
    fputs("usage: bilin COMMAND MODEL [OPTIONS]\n"
          "Discretize, simulate and judge any transfer function, delays and sqrt(s) too.\n"
          "MODEL is a file, - for standard input, or text. See also bilin COMMAND --help.\n\n",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fputs("\nExit status: 0 done, 1 not stable, 2 bad input, 3 failed or undecided.\n"
          "\nExamples:\n"
          "  bilin step '1/(s^2+0.3s+1)'\n"
          "  bilin c2d 'pid(2, 1, 0.5, 0.1)' --dt 0.01\n"
          "  bilin stability 'feedback(2*exp(-s)/(s+1))'\n",
          out);
}

static void print_option(FILE *out, const OptionInfo *info) {
    const char *spelling = info->letter ? format_text("-%c", info->letter) : info->flag;
    fprintf(out, "  %-17s %s\n", format_text("%s %s", spelling, info->value ? info->value : ""), info->help);
}

void print_command_help(FILE *out, const Command *command) {
    fprintf(out, "usage: bilin %s %s[OPTIONS]\n%s.\n\n", command->name,
            command_takes(command, OPTION_OF) ? "MODEL " : "", command->summary);
    for (Option option = 0; option < OPTION_COUNT; option++)
        if (command_takes(command, option))
            print_option(out, option_info(option));
    fputs("\nExamples:\n", out);
    for (size_t index = 0; index < MOST_EXAMPLES && command->examples[index]; index++)
        fprintf(out, "  %s\n", command->examples[index]);
}
