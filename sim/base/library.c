#include "sim/base/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(const char *file, const LibraryFunction *functions, size_t count, void *pointers)
{
    void *library = dlopen(file, RTLD_LAZY);
    for (size_t i = 0; i < count; i++) {
        void *function = library ? dlsym(library, functions[i].name) : NULL;
        if (!function)
            return false;
        memcpy((char *)pointers + functions[i].offset, &function, sizeof function);
    }
    return true;
}
