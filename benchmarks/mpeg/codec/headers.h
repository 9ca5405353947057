/* The headers above the slices (H.262, 6.2.2 and 6.2.3). A parser returns false if what it read cannot be a
 * header. Whether the decoder supports what a header asks for is a separate question. */
#pragma once

#include "benchmarks/mpeg/codec/bits.h"

typedef enum ExtensionKind {
    EXTENSION_SEQUENCE = 1,
    EXTENSION_MATRICES = 3,
    EXTENSION_SCALABLE = 5,
    EXTENSION_PICTURE_CODING = 8,
} ExtensionKind;

typedef enum PictureType { PICTURE_I = 1, PICTURE_P, PICTURE_B } PictureType;

/* In raster order. */
typedef struct Matrices {
    uint8_t intra[64], non_intra[64];
} Matrices;

typedef struct SequenceHeader {
    unsigned width, height, chroma_format;
    bool progressive;
    Matrices matrices;
} SequenceHeader;

typedef struct PictureHeader {
    PictureType type;
    uint8_t f_code[2][2];  /* forward and backward; horizontal and vertical */
    unsigned dc_precision; /* bits beyond 8 */
    bool is_field;
    bool frames_only; /* neither field prediction nor field DCT */
    bool concealment_vectors, non_linear_scale, intra_table_one;
    const uint8_t *scan; /* the raster position of each coefficient in turn */
} PictureHeader;

static inline ExtensionKind read_extension_kind(Bits *bits)
{
    return (ExtensionKind)bits_take(bits, 4);
}

bool mpeg_parse_sequence_header(Bits *bits, SequenceHeader *sequence);
bool mpeg_parse_picture_header(Bits *bits, PictureHeader *picture);

/* Whether the group's first B pictures do without the group before it. */
bool mpeg_group_is_closed(Bits *bits);

/* These start after the extension's kind. */
bool mpeg_parse_sequence_extension(Bits *bits, SequenceHeader *sequence);
bool mpeg_parse_picture_extension(Bits *bits, PictureHeader *picture);
bool mpeg_parse_matrices_extension(Bits *bits, Matrices *matrices);

/* The name of what the sequence needs and the decoder lacks, or NULL. */
const char *mpeg_sequence_refusal(const SequenceHeader *sequence);
