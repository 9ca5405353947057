#include "benchmarks/tool.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { STATUS_BAD_INPUT = 125 };

void tool_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(STATUS_BAD_INPUT);
}

static _Noreturn void fail_to(const char *verb, const ToolFile *file)
{
    tool_fail("cannot %s %s: %s", verb, file->path, strerror(errno));
}

ToolFile tool_open(const char *path)
{
    ToolFile input = {path, fopen(path, "rb")};
    if (!input.stream)
        fail_to("read", &input);
    return input;
}

size_t tool_read(ToolFile *input, void *bytes, size_t capacity)
{
    size_t size = fread(bytes, 1, capacity, input->stream);
    if (ferror(input->stream))
        fail_to("read", input);
    return size;
}

static const char *without_leading_dots(const char *path)
{
    while (!strncmp(path, "./", 2))
        path += 2;
    return path;
}

ToolFile tool_output(const char *path, const ToolFile *input)
{
    if (!strcmp(without_leading_dots(path), without_leading_dots(input->path)))
        tool_fail("%s is both the input and the output; give the output another name", path);
    return (ToolFile){path, NULL};
}

static FILE *output_stream(ToolFile *output)
{
    if (!output->stream)
        output->stream = fopen(output->path, "wb");
    if (!output->stream)
        fail_to("write", output);
    return output->stream;
}

void tool_write(ToolFile *output, const void *bytes, size_t size)
{
    if (fwrite(bytes, 1, size, output_stream(output)) != size)
        fail_to("write", output);
}

void tool_close(ToolFile *output)
{
    if (fclose(output_stream(output)))
        fail_to("write", output);
}
