/* Decodes a slice: a run of macroblocks in one row of a frame picture (H.262, 6.2.4 to 6.2.6). */
#pragma once

#include "benchmarks/mpeg/codec/codes.h"
#include "benchmarks/mpeg/codec/frame.h"
#include "benchmarks/mpeg/codec/headers.h"

typedef struct Slice {
    /* The caller gives these, and zeroes the rest. */
    Bits bits;
    const Codebook *codebook;
    const PictureHeader *picture;
    const Matrices *matrices;
    const Frame *frame, *references[2]; /* forward and backward */
    int row;

    /* What the slice turned out to hold. */
    int first_column, column; /* its first macroblock and its last */
    bool has_dual_prime;      /* which is parsed, but not predicted as it should be */

    /* Carried from one macroblock to the next. */
    int quantiser_scale;
    int dc_predictors[3];
    Vector vector_predictors[2][2]; /* by direction, then for the first and the second vector */
    unsigned type;
} Slice;

/* Returns false if the slice is damaged. Its row of the frame may then hold anything. */
bool mpeg_decode_slice(Slice *slice);
