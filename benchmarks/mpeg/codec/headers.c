#include "benchmarks/mpeg/codec/headers.h"

#include "benchmarks/mpeg/codec/mpeg.h"

#include <string.h>

enum { CHROMA_420 = 1, CHROMA_422, CHROMA_444 };
enum { STRUCTURE_RESERVED = 0, STRUCTURE_FRAME = 3 };
enum { DEFAULT_NON_INTRA_WEIGHT = 16 };

// clang-format off
static const uint8_t zigzag_scan[64] = {
     0,  1,  8, 16,  9,  2,  3, 10, 17, 24, 32, 25, 18, 11,  4,  5,
    12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13,  6,  7, 14, 21, 28,
    35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
    58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
};

static const uint8_t alternate_scan[64] = {
     0,  8, 16, 24,  1,  9,  2, 10, 17, 25, 32, 40, 48, 56, 57, 49,
    41, 33, 26, 18,  3, 11,  4, 12, 19, 27, 34, 42, 50, 58, 35, 43,
    51, 59, 20, 28,  5, 13,  6, 14, 21, 29, 36, 44, 52, 60, 37, 45,
    53, 61, 22, 30,  7, 15, 23, 31, 38, 46, 54, 62, 39, 47, 55, 63,
};

static const uint8_t default_intra_matrix[64] = {
     8, 16, 19, 22, 26, 27, 29, 34,
    16, 16, 22, 24, 27, 29, 34, 37,
    19, 22, 26, 27, 29, 34, 34, 38,
    22, 22, 26, 27, 29, 34, 37, 40,
    22, 26, 27, 29, 32, 35, 40, 48,
    26, 27, 29, 32, 35, 40, 48, 58,
    26, 27, 29, 34, 38, 46, 56, 69,
    27, 29, 35, 38, 46, 56, 69, 83,
};
// clang-format on

/* A flag, and if it is set, 64 weights in zigzag order whichever scan the pictures use. */
static bool parse_optional_matrix(Bits *bits, uint8_t matrix[64])
{
    if (!bits_flag(bits))
        return true;
    for (int i = 0; i < 64; i++)
        matrix[zigzag_scan[i]] = (uint8_t)bits_take(bits, 8);
    return !memchr(matrix, 0, 64);
}

bool mpeg_parse_matrices_extension(Bits *bits, Matrices *matrices)
{
    Matrices loaded = *matrices;
    if (!parse_optional_matrix(bits, loaded.intra) || !parse_optional_matrix(bits, loaded.non_intra))
        return false;
    *matrices = loaded;
    return true;
}

bool mpeg_parse_sequence_header(Bits *bits, SequenceHeader *sequence)
{
    sequence->width = bits_take(bits, 12);
    sequence->height = bits_take(bits, 12);
    unsigned aspect_ratio = bits_take(bits, 4), frame_rate = bits_take(bits, 4);
    bits_skip(bits, 18); /* bit rate */
    bool marker = bits_flag(bits);
    bits_skip(bits, 10 + 1); /* buffer size, constrained parameters */

    memcpy(sequence->matrices.intra, default_intra_matrix, 64);
    memset(sequence->matrices.non_intra, DEFAULT_NON_INTRA_WEIGHT, 64);
    return sequence->width && sequence->height && aspect_ratio && frame_rate && marker &&
           mpeg_parse_matrices_extension(bits, &sequence->matrices);
}

bool mpeg_parse_sequence_extension(Bits *bits, SequenceHeader *sequence)
{
    bits_skip(bits, 8); /* profile and level: a stream is judged by the tools that it uses */
    sequence->progressive = bits_flag(bits);
    sequence->chroma_format = bits_take(bits, 2);
    sequence->width |= bits_take(bits, 2) << 12;
    sequence->height |= bits_take(bits, 2) << 12;
    bits_skip(bits, 12); /* bit rate */
    return bits_flag(bits) && sequence->chroma_format;
}

const char *mpeg_sequence_refusal(const SequenceHeader *sequence)
{
    if (sequence->chroma_format != CHROMA_420)
        return sequence->chroma_format == CHROMA_422 ? "4:2:2 chroma" : "4:4:4 chroma";
    if (sequence->width > MPEG_MAX_WIDTH || sequence->height > MPEG_MAX_HEIGHT)
        return "pictures larger than 720x576";
    return NULL;
}

bool mpeg_group_is_closed(Bits *bits)
{
    bits_skip(bits, 1 + 5 + 6); /* the time code: drop frame, hours, minutes */
    bits_skip(bits, 1 + 6 + 6); /* marker, seconds, pictures */
    return bits_flag(bits);
}

bool mpeg_parse_picture_header(Bits *bits, PictureHeader *picture)
{
    bits_skip(bits, 10); /* temporal reference: the types alone give the order */
    picture->type = (PictureType)bits_take(bits, 3);
    return picture->type >= PICTURE_I && picture->type <= PICTURE_B;
}

bool mpeg_parse_picture_extension(Bits *bits, PictureHeader *picture)
{
    for (int direction = 0; direction < 2; direction++)
        for (int axis = 0; axis < 2; axis++)
            picture->f_code[direction][axis] = (uint8_t)bits_take(bits, 4);
    picture->dc_precision = bits_take(bits, 2);
    unsigned structure = bits_take(bits, 2);
    picture->is_field = structure != STRUCTURE_FRAME;
    bits_skip(bits, 1); /* top field first */
    picture->frames_only = bits_flag(bits);
    picture->concealment_vectors = bits_flag(bits);
    picture->non_linear_scale = bits_flag(bits);
    picture->intra_table_one = bits_flag(bits);
    picture->scan = bits_flag(bits) ? alternate_scan : zigzag_scan;
    return structure != STRUCTURE_RESERVED;
}
