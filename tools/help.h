/* The help, written from the tables of commands and options. */
#ifndef TOOLS_HELP_H
#define TOOLS_HELP_H

#include "commands.h"

#include <stdio.h>

void print_overview(FILE *out);
void print_command_help(FILE *out, const Command *command);

#endif
