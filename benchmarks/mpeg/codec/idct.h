/* The 8 by 8 inverse discrete cosine transform, in integers, to the accuracy that IEEE 1180 asks for. */
#pragma once

#include <stdint.h>

/* Turns coefficients from -2048 to 2047 into samples, in place and in raster order. It does not saturate. */
void mpeg_idct(int32_t block[64]);
