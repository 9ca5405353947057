/* Files that the program writes. Open them before the work, so that a bad path is reported at once.
 * The data takes the file's place only when it is whole, so a killed run leaves the old file as it was.
 * "-" is standard output; pipes and devices are written directly. */
#pragma once

#include "sim/base/error.h"

#include <jansson.h>
#include <stdio.h>

typedef struct Output {
    FILE *file; /* NULL if it was not asked for */
    char *path; /* as it was given */
    char *target, *temporary;
    bool nameless; /* the data is not yet at `temporary` */
} Output;

/* A NULL path succeeds and leaves `file` NULL. Committing or discarding such an output does nothing. */
bool output_open(Output *output, const char *path, Error *error);
/* Closes the file and puts it in place. Fails if any write did. */
bool output_commit(Output *output, Error *error);
bool output_commit_json(Output *output, const json_t *json, Error *error);
/* Drops what was written. Harmless after a commit. */
void output_discard(Output *output);

/* Makes a folder and its parents, and checks that it can be written. */
bool output_make_folder(const char *path, Error *error);
