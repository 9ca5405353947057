/* The paper's three applications. Each is the main function of a thread, and any number may run at once. */
#pragma once

#include <lparm/drivers.h>
#include <lparm/mix.h>

typedef struct App {
    const LparmMix *mix;
    unsigned unit;    /* of its stream and its output */
    unsigned ordinal; /* among those of its kind, from 0 */
    char name[16], feeder_name[24];
    uint64_t start_ns; /* of its first frame */
    int status;        /* for the run to end with */
} App;

void audio_main(void *app);
void mpeg_main(void *app);
void gui_main(void *app);

/* From malloc, and never NULL. */
void *app_allocate(size_t size);
