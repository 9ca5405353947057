#include "benchmarks/mpeg/codec/idct.h"

/* Cn is sqrt(2) cos(n pi / 16), scaled by 2^COSINE_BITS. With that factor, the two passes gain 2^3. */
enum { C1 = 22725, C2 = 21407, C3 = 19266, C4 = 16384, C5 = 12873, C6 = 8867, C7 = 4520 };
enum {
    COSINE_BITS = 14,
    GUARD_BITS = 3, /* kept between the passes */
    ROW_SHIFT = COSINE_BITS - GUARD_BITS,
    COLUMN_SHIFT = COSINE_BITS + GUARD_BITS + 3,
};

/* One row or column. Outputs n and 7 - n are the sum and the difference of what the even and the odd
 * coefficients give. The sums are unsigned because those of a damaged block may wrap. */
static inline __attribute__((always_inline)) void transform(int32_t *line, int step, int shift)
{
    uint32_t x0 = (uint32_t)line[0], x2 = (uint32_t)line[2 * step];
    uint32_t x4 = (uint32_t)line[4 * step], x6 = (uint32_t)line[6 * step];
    uint32_t half = 1u << (shift - 1);
    uint32_t sum = C4 * (x0 + x4) + half, difference = C4 * (x0 - x4) + half;
    uint32_t outer = C2 * x2 + C6 * x6, inner = C6 * x2 - C2 * x6;
    uint32_t even[4] = {sum + outer, difference + inner, difference - inner, sum - outer};

    uint32_t x1 = (uint32_t)line[step], x3 = (uint32_t)line[3 * step];
    uint32_t x5 = (uint32_t)line[5 * step], x7 = (uint32_t)line[7 * step];
    uint32_t odd[4] = {
        C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7,
        C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7,
        C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7,
        C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7,
    };

#pragma GCC unroll 4
    for (int n = 0; n < 4; n++) {
        line[n * step] = (int32_t)(even[n] + odd[n]) >> shift;
        line[(7 - n) * step] = (int32_t)(even[n] - odd[n]) >> shift;
    }
}

void mpeg_idct(int32_t block[64])
{
    for (int32_t *row = block; row < block + 64; row += 8)
        if (row[0] | row[1] | row[2] | row[3] | row[4] | row[5] | row[6] | row[7])
            transform(row, 1, ROW_SHIFT);
    for (int column = 0; column < 8; column++)
        transform(block + column, 8, COLUMN_SHIFT);
}
