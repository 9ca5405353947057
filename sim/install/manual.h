/* The man page and bash completion, from the tables of commands, options and settings. The build runs these
 * as a program of their own, so they are no part of lparm. */
#pragma once

#include <stdio.h>

void manual_write_man_page(FILE *file);
void manual_write_completion(FILE *file);
