/* The decoder's three frames: two references and the one being decoded. It puts pictures into display order,
 * and fills in the macroblocks that no sound slice covered. */
#pragma once

#include "benchmarks/mpeg/codec/frame.h"
#include "benchmarks/mpeg/codec/headers.h"
#include "benchmarks/mpeg/codec/mpeg.h"

typedef struct FrameStore {
    unsigned width, height; /* as displayed; 0 until the first layout */
    Frame frames[3];
    Frame *older, *newer; /* the references; NULL until there has been one */
    Frame *current;       /* NULL between pictures */
    bool newer_is_held;   /* it has not been displayed yet */
    uint64_t covered_columns[MPEG_MAX_HEIGHT / MACROBLOCK_SIZE];
    uint8_t samples[3 * MPEG_MAX_WIDTH * MPEG_MAX_HEIGHT * 3 / 2];
} FrameStore;

/* Whether the frames have the size that the sequence needs. */
bool mpeg_store_fits(const FrameStore *store, const SequenceHeader *sequence);

/* Gives them that size, and forgets what they held. */
void mpeg_store_lay_out(FrameStore *store, const SequenceHeader *sequence);

/* Picks `current`. A P picture with nothing before it gets a grey reference. */
void mpeg_store_begin(FrameStore *store, PictureType type);

/* Fills in what `covered_columns` leaves out of `current`. Returns whether there was any. */
bool mpeg_store_conceal(FrameStore *store);

/* Ends the current picture. Returns the frame to display now, or NULL. */
const Frame *mpeg_store_finish(FrameStore *store);

/* Returns the frame that was held back for B pictures to go first, or NULL. */
const Frame *mpeg_store_release(FrameStore *store);
