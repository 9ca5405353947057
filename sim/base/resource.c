#include "sim/base/resource.h"

#include "sim/base/allocate.h"

#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

char *resource_program(Error *error)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (!path)
        path = realpath((const char *)getauxval(AT_EXECFN), NULL);
    if (!path)
        fail(error, "cannot find the folder that lparm runs from");
    return path;
}

char *resource_path(const char *name, Error *error)
{
    /* The installed place comes first: beside /usr/bin/lparm there may be anything. */
    static const char *const places[] = {"../lib/lparm", "."};
    char *folder = resource_program(error), *found = NULL;
    if (!folder)
        return NULL;
    *strrchr(folder, '/') = '\0';
    for (size_t i = 0; i < sizeof places / sizeof *places && !found; i++) {
        char *path = allocate_text("%s/%s/%s", folder, places[i], name);
        found = realpath(path, NULL);
        free(path);
    }
    if (!found)
        fail(error, "%s comes with lparm, but is in neither %s nor %s/%s. Run 'make', or install lparm again",
             name, folder, folder, places[0]);
    free(folder);
    return found;
}
