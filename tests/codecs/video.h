/* What the decoder's tests share: making streams with ffmpeg, decoding them on the host, comparing pictures.
 */
#pragma once

#include "benchmarks/mpeg/codec/mpeg.h"
#include "tests/support/test.h"

#define MPEG2DEC_ELF "lparm run --quiet $BUILD/guests/mpeg2dec.elf --"
#define FFMPEG       "ffmpeg -nostdin -v error -y"

typedef struct Bytes {
    uint8_t *data;
    size_t size;
} Bytes;

typedef struct Decoded {
    Bytes yuv; /* as mpeg2dec.elf would write it */
    unsigned pictures, damage_count;
    const char *refusal; /* NULL if the stream was decoded to its end */
} Decoded;

/* What these return lives until the test ends, and may be changed. */
Bytes load_bytes(const char *path);

/* Encodes frames of the benchmark's clip at a size, through a filter, which may be "null". */
Bytes encode_clip(const char *path, int width, int height, int frames, const char *filter,
                  const char *options);
Bytes decode_with_ffmpeg(const char *path);

/* Runs the decoder in this process, giving it at most `chunk` bytes at a time. Free `yuv.data` afterwards. */
Decoded decode_on_host(Bytes stream, size_t chunk);

/* The offset of start code number `index`, from 0, among those with this value. */
size_t find_start_code(Bytes stream, uint8_t code, int index);

static inline size_t picture_bytes(int width, int height)
{
    return (size_t)(width * height + 2 * ((width + 1) / 2) * ((height + 1) / 2));
}

/* Fails unless both hold as many pictures, and every plane of each has a PSNR of 50 dB or more. */
void assert_within_50_db(Bytes ours, Bytes theirs, int width, int height);
