#include "benchmarks/mpeg/codec/slice.h"

#include "benchmarks/mpeg/codec/block.h"
#include "benchmarks/mpeg/codec/vectors.h"

#include <string.h>

enum { LUMA_BLOCKS = 4, BLOCKS = 6, ALL_BLOCKS = (1 << BLOCKS) - 1 };
enum { ADDRESS_ESCAPE_STEP = 33, SLICE_END_ZEROS = 23 };

static bool read_quantiser_scale(Slice *slice)
{
    static const uint8_t non_linear[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  10, 12, 14, 16, 18, 20,  22,
                                           24, 28, 32, 36, 40, 44, 48, 52, 56, 64, 72, 80, 88, 96, 104, 112};
    unsigned code = bits_take(&slice->bits, 5);
    slice->quantiser_scale = slice->picture->non_linear_scale ? non_linear[code] : 2 * (int)code;
    return code != 0;
}

static void reset_dc_predictors(Slice *slice)
{
    for (int plane = 0; plane < 3; plane++)
        slice->dc_predictors[plane] = 128 << slice->picture->dc_precision;
}

static void reset_vector_predictors(Slice *slice)
{
    memset(slice->vector_predictors, 0, sizeof slice->vector_predictors);
}

/* How many columns on the next coded macroblock lies, or 0 for damage. */
static int read_address_increment(Slice *slice)
{
    for (int increment = 0;; increment += ADDRESS_ESCAPE_STEP) {
        int code = codebook_read(slice->codebook, CODES_ADDRESS_INCREMENT, &slice->bits);
        if (code != ADDRESS_ESCAPE)
            return code == NO_CODE ? 0 : increment + code;
    }
}

static bool predict(const Slice *slice, int direction, const Motion *motion)
{
    bool blend = direction == 1 && slice->type & HAS_FORWARD;
    return mpeg_predict(slice->frame, slice->references[direction], slice->column, slice->row, motion, blend);
}

/* In a P picture, a macroblock with no vector is predicted from the same place. */
static bool predict_in_place(Slice *slice)
{
    reset_vector_predictors(slice);
    return predict(slice, 0, &(Motion){0});
}

/* In a B picture, a skipped macroblock moves as the one before it did. */
static bool decode_skipped_macroblock(Slice *slice)
{
    reset_dc_predictors(slice);
    if (slice->picture->type == PICTURE_P)
        return predict_in_place(slice);
    if (slice->type & HAS_INTRA)
        return false;
    for (int direction = 0; direction < 2; direction++) {
        Motion motion = {.vectors = {slice->vector_predictors[direction][0]}};
        if (slice->type & (unsigned)HAS_FORWARD << direction && !predict(slice, direction, &motion))
            return false;
    }
    return true;
}

/* An intra macroblock may carry a vector for hiding errors. It serves here only to predict the next one. */
static bool read_concealment_vector(Slice *slice)
{
    if (!slice->picture->concealment_vectors) {
        reset_vector_predictors(slice);
        return true;
    }
    Motion unused;
    return mpeg_read_motion(slice, 0, MOTION_FRAME, &unused) && bits_flag(&slice->bits);
}

static bool decode_prediction(Slice *slice, MotionType motion_type)
{
    reset_dc_predictors(slice);
    if (!(slice->type & (HAS_FORWARD | HAS_BACKWARD)))
        return predict_in_place(slice);
    if (motion_type == MOTION_DUAL_PRIME && slice->picture->type != PICTURE_P)
        return false;
    for (int direction = 0; direction < 2; direction++) {
        Motion motion;
        if (slice->type & (unsigned)HAS_FORWARD << direction &&
            !(mpeg_read_motion(slice, direction, motion_type, &motion) && predict(slice, direction, &motion)))
            return false;
    }
    return true;
}

/* With field DCT, the upper two luma blocks hold the even rows and the lower two the odd rows. */
static bool decode_blocks(Slice *slice, int pattern, bool field_dct)
{
    const Frame *frame = slice->frame;
    for (int block = 0; block < BLOCKS; block++) {
        if (!(pattern >> (BLOCKS - 1 - block) & 1))
            continue;
        int plane = 0, stride = frame->width, offset;
        if (block < LUMA_BLOCKS) {
            int y = slice->row * MACROBLOCK_SIZE + block / 2 * (field_dct ? 1 : 8);
            offset = y * stride + slice->column * MACROBLOCK_SIZE + block % 2 * 8;
            stride <<= field_dct;
        } else {
            plane = 1 + block - LUMA_BLOCKS;
            stride /= 2;
            offset = (slice->row * stride + slice->column) * 8;
        }
        if (!mpeg_decode_block(slice, plane, frame->planes[plane] + offset, stride))
            return false;
    }
    return true;
}

static bool decode_macroblock(Slice *slice)
{
    static const CodeTable type_tables[] = {
        [PICTURE_I] = CODES_I_MACROBLOCK, [PICTURE_P] = CODES_P_MACROBLOCK, [PICTURE_B] = CODES_B_MACROBLOCK};
    Bits *bits = &slice->bits;
    int type = codebook_read(slice->codebook, type_tables[slice->picture->type], bits);
    if (type == NO_CODE)
        return false;
    slice->type = (unsigned)type;

    MotionType motion_type = MOTION_FRAME;
    bool field_dct = false;
    if (!slice->picture->frames_only) {
        if (type & (HAS_FORWARD | HAS_BACKWARD))
            motion_type = (MotionType)bits_take(bits, 2);
        if (type & (HAS_INTRA | HAS_PATTERN))
            field_dct = bits_flag(bits);
    }
    if (type & HAS_QUANTISER && !read_quantiser_scale(slice))
        return false;

    if (type & HAS_INTRA)
        return read_concealment_vector(slice) && decode_blocks(slice, ALL_BLOCKS, field_dct);
    if (!decode_prediction(slice, motion_type))
        return false;
    int pattern = type & HAS_PATTERN ? codebook_read(slice->codebook, CODES_BLOCK_PATTERN, bits) : 0;
    return pattern != NO_CODE && decode_blocks(slice, pattern, field_dct);
}

bool mpeg_decode_slice(Slice *slice)
{
    if (slice->row >= slice->frame->height / MACROBLOCK_SIZE || !read_quantiser_scale(slice))
        return false;
    while (bits_flag(&slice->bits))
        bits_skip(&slice->bits, 8); /* extra information, which a decoder ignores */
    reset_dc_predictors(slice);

    int columns = slice->frame->width / MACROBLOCK_SIZE;
    slice->first_column = slice->column = read_address_increment(slice) - 1;
    if (slice->column < 0 || slice->column >= columns)
        return false;

    while (decode_macroblock(slice)) {
        if (bits_peek(&slice->bits, SLICE_END_ZEROS) == 0)
            return true;
        int increment = read_address_increment(slice), next_column = slice->column + increment;
        if (increment == 0 || next_column >= columns)
            return false;
        while (++slice->column < next_column)
            if (!decode_skipped_macroblock(slice))
                return false;
    }
    return false;
}
