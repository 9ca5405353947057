/* Finds what comes with the program: beside it in a build folder, or under ../lib/lparm once installed. */
#pragma once

#include "sim/base/error.h"

/* The full path of a file or folder such as "guests/apps.elf". The caller frees it. */
char *resource_path(const char *name, Error *error);

/* The full path of the running program. The caller frees it. */
char *resource_program(Error *error);
