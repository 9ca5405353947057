/* Libraries that few runs need are loaded on demand, since each one that is linked slows every start. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A function, and where in the caller's struct its pointer goes. */
typedef struct LibraryFunction {
    const char *name;
    size_t offset;
} LibraryFunction;

/* The library stays loaded until the process ends. After false, dlerror() says why. */
bool library_load(const char *file, const LibraryFunction *functions, size_t count, void *pointers);
