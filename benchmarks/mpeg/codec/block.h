/* Decodes an 8 by 8 block: its coefficients, their inverse quantisation and transform (H.262, 7.2 to 7.5). */
#pragma once

#include "benchmarks/mpeg/codec/slice.h"

/* Stores an intra block at `samples`, or adds any other to the prediction there. False if it is damaged. */
bool mpeg_decode_block(Slice *slice, int plane, uint8_t *samples, int stride);
