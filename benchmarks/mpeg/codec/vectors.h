/* Reads a macroblock's motion vectors, which are coded as differences from those before (H.262, 7.6.3). */
#pragma once

#include "benchmarks/mpeg/codec/slice.h"

typedef enum MotionType { MOTION_RESERVED, MOTION_FIELD, MOTION_FRAME, MOTION_DUAL_PRIME } MotionType;

/* `direction` is 0 for forward and 1 for backward. Returns false if the vectors are damaged. */
bool mpeg_read_motion(Slice *slice, int direction, MotionType type, Motion *motion);
