/* SDL, loaded only when it is needed: linking it would add over 10 ms to the start of every run. */
#pragma once

#include "sim/base/error.h"

#define SDL_MAIN_HANDLED
#define SDL_DISABLE_IMMINTRIN_H
#include <SDL2/SDL.h>

#define SDL_FUNCTIONS(X)                                                                                     \
    X(AudioStreamGet)                                                                                        \
    X(AudioStreamPut) X(AudioStreamFlush) X(CloseAudioDevice) X(CreateRenderer) X(CreateTexture)             \
        X(CreateWindow) X(DestroyRenderer) X(DestroyTexture) X(DestroyWindow) X(FreeAudioStream) X(FreeWAV)  \
            X(GetCurrentVideoDriver) X(GetError) X(GetQueuedAudioSize) X(InitSubSystem) X(LoadWAV_RW)        \
                X(NewAudioStream) X(OpenAudioDevice) X(PauseAudioDevice) X(PollEvent) X(QueueAudio) X(Quit)  \
                    X(RWFromConstMem) X(RenderClear) X(RenderCopy) X(RenderPresent) X(RenderSetLogicalSize)  \
                        X(SetHint) X(SetWindowPosition) X(SetWindowSize) X(ShowWindow) X(HideWindow)         \
                            X(UpdateTexture)

/* Its functions, without their prefix: sdl.PollEvent(&event). */
typedef struct Sdl {
#define SDL_MEMBER(name) __typeof__(SDL_##name) *(name);
    SDL_FUNCTIONS(SDL_MEMBER)
#undef SDL_MEMBER
} Sdl;

/* The library stays loaded until the process ends. `purpose` begins the message: "--window". */
bool sdl_load(Sdl *sdl, const char *purpose, Error *error);

/* Starts a subsystem, or makes another call, without the pages that the system's own libraries print when
 * they find no device. Pass what the first returns to the second. */
int sdl_hush(void);
void sdl_unhush(int saved);
