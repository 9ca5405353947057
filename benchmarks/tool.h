/* Files and failures for the guests that run a codec from one file to another, with no kernel.
 * A function that fails says why and ends the program, with the status that lparm gives to bad input. */
#pragma once

#include <stdio.h>

typedef struct ToolFile {
    const char *path;
    FILE *stream;
} ToolFile;

_Noreturn void tool_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

ToolFile tool_open(const char *path);

/* Returns less than `capacity` only at the end of the file. */
size_t tool_read(ToolFile *input, void *bytes, size_t capacity);

/* The file is not touched until it is written or closed, so input that is refused destroys nothing. */
ToolFile tool_output(const char *path, const ToolFile *input);
void tool_write(ToolFile *output, const void *bytes, size_t size);
void tool_close(ToolFile *output);
