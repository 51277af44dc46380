#include "commands.h"

#include <string.h>

const Command *const commands[] = {&show_command,      &c2d_command,    &step_command,    &impulse_command,
                                   &sim_command,       &bode_command,   &nyquist_command, &margins_command,
                                   &stability_command, &roots_command,  &sweep_command,   &explain_command,
                                   &fit_command,       &export_command, &methods_command, NULL};

const Command *find_command(const char *name) {
    Words names = {0};
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        add_word(&names, (*command)->name);
    }
    add_word(&names, "--help");
    add_word(&names, "--version");
    const char *likely = bilin_suggest(name, names.items, names.count);
    if (likely)
        fail(EXIT_REFUSED, "unknown command '%s'; did you mean %s?", name, likely);
    fail(EXIT_REFUSED, "unknown command '%s'; the usage is bilin COMMAND MODEL [OPTIONS], and 'bilin --help' says more",
         name);
}
