/* The table of commands. Each is defined in the file of its name. */
#ifndef TOOLS_COMMANDS_H
#define TOOLS_COMMANDS_H

#include "options.h"

extern const Command show_command, c2d_command, step_command, impulse_command, sim_command, bode_command,
    nyquist_command, margins_command, stability_command, roots_command, sweep_command, explain_command, fit_command,
    export_command, methods_command;

/* In the order of the help, and ended by NULL. */
extern const Command *const commands[];

/* Ends the command with a suggestion if there is none of that name. */
const Command *find_command(const char *name);

#endif
