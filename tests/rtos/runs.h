/* Running the kernel from a test. */
#pragma once

#include "tests/support/test.h"

/* One scenario of a guest in tests/rtos/guests. It leaves stats.json. */
Outcome run_scenario(const char *guest, const char *scenario, const char *options);

/* A task set, given as CSV text, which must run to its end. Gives the stats, and leaves frames.csv. */
json_t *run_taskset(const char *csv, const char *options);

/* A thread's row in the stats. */
json_t *thread_stats(json_t *stats, const char *name);

typedef struct FrameRow {
    double start_s, deadline_s, finish_s, cycles, energy_j;
} FrameRow;

/* From frames.csv. */
FrameRow frame_row(const char *thread, unsigned number);

/* Writes the first block of C in a page of the docs to a file, and gives its number of lines. */
int extract_example(const char *page, const char *path);
