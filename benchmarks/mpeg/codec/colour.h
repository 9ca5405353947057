/* Turns a decoded picture into a screen's pixels, by ITU-R BT.601 with video levels. */
#pragma once

#include "benchmarks/mpeg/codec/mpeg.h"

/* Writes the picture's width by height pixels as RGB565. Rows of `pixels` are `stride` pixels apart.
 * To crop, pass a copy of the picture with a smaller width or height. */
void mpeg_to_rgb565(const MpegPicture *picture, uint16_t *pixels, size_t stride);
