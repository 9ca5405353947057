/* The paper's three applications. Each is the main function of a thread, and any number may run at once. */
#pragma once

#include <lparm/drivers.h>
#include <lparm/mix.h>

typedef struct App {
    uint64_t start_ns; /* of its first frame */
    const LparmMix *mix;
    unsigned unit;    /* of its stream and its output */
    unsigned ordinal; /* among those of its kind, from 0 */
    char name[16], feeder_name[24];
    int status; /* for the run to end with */
} App;

/* Each takes its App. */
void audio_main(void *argument);
void mpeg_main(void *argument);
void gui_main(void *argument);

/* From malloc, and never NULL. */
void *app_allocate(size_t size);
