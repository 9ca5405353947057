/* Help, the man page and bash completion, all made from the tables of commands, options and settings. */
#pragma once

#include "sim/cli/command.h"

#include <stdio.h>

/* What lparm is, in the form of a command's description. */
extern const char help_introduction[];

void help_print_overview(FILE *file);
void help_print_command(const Command *command, FILE *file);

/* The length of the paragraph, example line or empty line that a description starts with. */
size_t help_block_length(const char *text);
