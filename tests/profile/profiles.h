/* Makes profiles and looks things up in them. */
#pragma once

#include "tests/support/test.h"

#include <stdbool.h>

/* Ends an assembly guest in three instructions and three execute cycles. */
#define GUEST_EXIT "mov r0, #0x18; ldr r1, =0x20026; svc 0x123456\n"

/* Runs `lparm profile`, and checks that every view of the JSON adds up and that the views agree. */
json_t *profile_of(const char *arguments);
/* These two leave the program in guest.elf. */
json_t *profile_assembly(const char *source, const char *options);
json_t *profile_c(const char *source, const char *flags, const char *options);

/* NULL if the list has no such row. */
json_t *find_row(json_t *profile, const char *list, const char *name);
json_t *row_named(json_t *profile, const char *list, const char *name);

/* The row of the one path that ends with these names, such as "main;parse". */
json_t *path_ending(json_t *profile, const char *ending);
/* How many paths end that way. */
size_t count_paths(json_t *profile, const char *ending);

/* A row's cycles without its stalls: what the timing table gives. `prefix` is "self" or "total". */
long execute_cycles(json_t *row, const char *prefix);
long calls_of(json_t *row);
