#include "benchmarks/mpeg/codec/block.h"

#include "benchmarks/mpeg/codec/clamp.h"
#include "benchmarks/mpeg/codec/idct.h"

enum { MAX_COEFFICIENT = 2047, ESCAPE_RUN_BITS = 6, ESCAPE_LEVEL_BITS = 12 };

typedef struct Coefficient {
    int run, level;
    bool negative;
} Coefficient;

static bool read_intra_dc(Slice *slice, int plane, int32_t *coefficient)
{
    int size =
        codebook_read(slice->codebook, plane ? CODES_CHROMA_DC_SIZE : CODES_LUMA_DC_SIZE, &slice->bits);
    if (size == NO_CODE)
        return false;
    if (size > 0) {
        int difference = (int)bits_take(&slice->bits, (unsigned)size);
        if (difference < 1 << (size - 1))
            difference -= (1 << size) - 1;
        slice->dc_predictors[plane] += difference;
    }
    *coefficient = slice->dc_predictors[plane] * (8 >> slice->picture->dc_precision);
    return *coefficient >= 0 && *coefficient <= MAX_COEFFICIENT;
}

/* Reads what follows a code other than END_OF_BLOCK. A level of 0 means damage. */
static inline Coefficient finish_coefficient(Bits *bits, int code)
{
    if (code >= RUN_LEVEL(0, 1))
        return (Coefficient){code % (1 << RUN_BITS), code >> RUN_BITS, bits_flag(bits)};
    if (code != COEFFICIENT_ESCAPE)
        return (Coefficient){0};
    int run = (int)bits_take(bits, ESCAPE_RUN_BITS), level = (int)bits_take(bits, ESCAPE_LEVEL_BITS);
    bool negative = level >> (ESCAPE_LEVEL_BITS - 1);
    return (Coefficient){run, negative ? (1 << ESCAPE_LEVEL_BITS) - level : level, negative};
}

/* Fills the block, which is zero but for an intra block's DC. */
static bool read_coefficients(Slice *slice, bool intra, int32_t block[64])
{
    const Codebook *codebook = slice->codebook;
    CodeTable table =
        intra && slice->picture->intra_table_one ? CODES_COEFFICIENTS_ONE : CODES_COEFFICIENTS_ZERO;
    const uint8_t *weights = intra ? slice->matrices->intra : slice->matrices->non_intra;
    const uint8_t *scan = slice->picture->scan;
    int scale = slice->quantiser_scale, index = intra, parity = block[0];
    Bits bits = slice->bits; /* a copy can stay in registers */

    /* A non-intra block is never empty, so at its start END_OF_BLOCK's first bit is free for level 1. */
    int code = RUN_LEVEL(0, 1);
    if (!intra && bits_peek(&bits, 1))
        bits_skip(&bits, 1);
    else
        code = codebook_read(codebook, table, &bits);

    for (; code != END_OF_BLOCK; code = codebook_read(codebook, table, &bits)) {
        Coefficient coefficient = finish_coefficient(&bits, code);
        index += coefficient.run;
        if (coefficient.level == 0 || index >= 64)
            return false;
        int position = scan[index++];
        int value = (2 * coefficient.level + !intra) * weights[position] * scale >> 5;
        if (value > MAX_COEFFICIENT)
            value = MAX_COEFFICIENT + coefficient.negative;
        parity ^= value;
        block[position] = coefficient.negative ? -value : value;
    }
    slice->bits = bits;

    /* Mismatch control: an odd sum keeps samples off the halves, which IDCTs round in different ways. */
    block[63] ^= ~parity & 1;
    return true;
}

static inline __attribute__((always_inline)) void store(const int32_t *block, uint8_t *samples, int stride,
                                                        bool intra)
{
    for (int y = 0; y < 8; y++, block += 8, samples += stride)
#pragma GCC unroll 8
        for (int x = 0; x < 8; x++)
            samples[x] = clamp_to_byte(intra ? block[x] : samples[x] + block[x]);
}

bool mpeg_decode_block(Slice *slice, int plane, uint8_t *samples, int stride)
{
    int32_t block[64] = {0};
    bool intra = slice->type & HAS_INTRA;
    if ((intra && !read_intra_dc(slice, plane, &block[0])) || !read_coefficients(slice, intra, block))
        return false;
    mpeg_idct(block);
    if (intra)
        store(block, samples, stride, true);
    else
        store(block, samples, stride, false);
    return true;
}
