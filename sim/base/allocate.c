#include "sim/base/allocate.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 8, STATUS_OUT_OF_MEMORY = 125 };

static void *checked(void *block)
{
    if (!block) {
        fputs("lparm: the host is out of memory\n", stderr);
        _exit(STATUS_OUT_OF_MEMORY);
    }
    return block;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

char *allocate_text_from(const char *format, va_list arguments)
{
    char *text = NULL;
    int length = vasprintf(&text, format, arguments);
    return checked(length < 0 ? NULL : text);
}

char *allocate_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = allocate_text_from(format, arguments);
    va_end(arguments);
    return text;
}

void *allocate_buffer(size_t size)
{
    return checked(malloc(size));
}

/* The capacity is not stored: it doubles whenever the count reaches a power of two. */
void *allocate_next(void *array, size_t count, size_t size)
{
    if (!array || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0))
        array = checked(reallocarray(array, count < FIRST_CAPACITY ? FIRST_CAPACITY : 2 * count, size));
    memset((char *)array + count * size, 0, size);
    return array;
}

FILE *allocate_stream(char **text, size_t *size)
{
    return checked(open_memstream(text, size));
}
