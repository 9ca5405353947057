#include "sim/window/sdl.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stddef.h>
#include <unistd.h>

static const struct {
    const char *name;
    size_t offset;
} functions[] = {
#define SDL_ROW(name) {"SDL_" #name, offsetof(Sdl, name)},
    SDL_FUNCTIONS(SDL_ROW)};

bool sdl_load(Sdl *sdl, const char *purpose, Error *error)
{
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_LAZY);
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        void *function = library ? dlsym(library, functions[i].name) : NULL;
        if (!function)
            return fail(error, "%s needs SDL2, which cannot be loaded (%s). Install libsdl2-2.0-0.", purpose,
                        dlerror());
        memcpy((char *)sdl + functions[i].offset, &function, sizeof function);
    }
    return true;
}

int sdl_hush(void)
{
    int saved = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY);
    if (saved >= 0 && nowhere >= 0)
        dup2(nowhere, STDERR_FILENO);
    if (nowhere >= 0)
        close(nowhere);
    return saved;
}

void sdl_unhush(int saved)
{
    if (saved < 0)
        return;
    dup2(saved, STDERR_FILENO);
    close(saved);
}
