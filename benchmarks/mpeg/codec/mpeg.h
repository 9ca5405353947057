/* An MPEG-2 video decoder (ITU-T H.262): Main Profile 4:2:0 elementary streams made of frame pictures.
 *
 * It has no globals, allocates nothing and makes no system call, so any number of threads may each run one.
 * It needs under 2 KiB of stack. No stream, however damaged, makes it touch memory that is not its own. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    MPEG_MAX_WIDTH = 720,
    MPEG_MAX_HEIGHT = 576,
    /* Three frames of the largest size, a slice and the tables. A small stream touches little of it. */
    MPEG_DECODER_BYTES = 3 * MPEG_MAX_WIDTH * MPEG_MAX_HEIGHT * 3 / 2 + 96 * 1024,
};

typedef struct MpegDecoder MpegDecoder;

/* Supplies 1 to `capacity` more bytes of the stream, waiting for them if need be. 0 is the stream's end. */
typedef size_t MpegReadFunction(void *context, uint8_t *bytes, size_t capacity);

typedef struct MpegPicture {
    unsigned width, height;   /* of the luma. Chroma is half of each, rounded up */
    unsigned stride;          /* bytes from one luma row to the next. Chroma rows are half as far apart */
    const uint8_t *planes[3]; /* Y, Cb, Cr */
    char type;                /* 'I', 'P' or 'B' */
} MpegPicture;

typedef enum MpegStatus {
    MPEG_PICTURE,
    MPEG_END,
    MPEG_REFUSED, /* see mpeg_refusal */
} MpegStatus;

/* Makes a decoder in `memory`: MPEG_DECODER_BYTES, aligned for a pointer, which need not be zeroed. */
MpegDecoder *mpeg_start(void *memory, MpegReadFunction *read, void *context);

/* Gives the next picture in display order, which stays valid until the next call. The first call decodes two
 * pictures, as the order demands, and each later one decodes one at most. After damage, decoding resumes at
 * the next slice, and what was lost is copied from the latest I or P picture. */
MpegStatus mpeg_next_picture(MpegDecoder *decoder, MpegPicture *picture);

/* After MPEG_REFUSED: what the stream holds that is not supported, such as "4:2:2 chroma". */
const char *mpeg_refusal(const MpegDecoder *decoder);

/* How many times the decoder has had to pass over or conceal a damaged part of the stream. */
unsigned mpeg_damage_count(const MpegDecoder *decoder);
