/* The guest's standard streams, which semihosting and the UART share. */
#pragma once

#include "sim/base/error.h"

#include <stddef.h>
#include <stdio.h>

typedef struct Console Console;

enum { CONSOLE_NOTHING_YET = -1, CONSOLE_END = 0 };

/* `input` is a file descriptor, or -1 for no input. A NULL stream drops what is written to it. */
Console *console_create(int input, FILE *out, FILE *err);
void console_destroy(Console *console);

/* Returns a count, CONSOLE_END or CONSOLE_NOTHING_YET. It waits for a file or a pipe, so that runs repeat,
 * and for a terminal only with `wait`. Ctrl-C ends the waiting. */
long console_read(Console *console, void *bytes, size_t size, bool wait);
void console_write(Console *console, bool to_err, const void *bytes, size_t size);

/* Fails if any write so far has. */
bool console_flush(Console *console, Error *error);
/* Whether the guest has written since the last call, and whether it left a terminal in mid-line. */
bool console_take_activity(Console *console);
bool console_in_mid_line(const Console *console);
