/* The MPEG benchmark's decoder: a round decodes the next picture of the looping clip and turns it to RGB. */
#include "benchmarks/mpeg/codec/colour.h"
#include "benchmarks/speed/guests/workload.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 192, HEIGHT = 144 };

extern const uint8_t clip_start[], clip_end[];

static size_t read_clip(void *context, uint8_t *bytes, size_t capacity)
{
    size_t *offset = context, clip_size = (uintptr_t)clip_end - (uintptr_t)clip_start;
    size_t size = clip_size - *offset < capacity ? clip_size - *offset : capacity;
    memcpy(bytes, clip_start + *offset, size);
    *offset = (*offset + size) % clip_size;
    return size;
}

static uint32_t run_round(uint32_t checksum)
{
    static uint16_t pixels[WIDTH * HEIGHT];
    static size_t offset;
    static void *memory;
    static MpegDecoder *decoder;
    if (!memory && (memory = malloc(MPEG_DECODER_BYTES)))
        decoder = mpeg_start(memory, read_clip, &offset);

    MpegPicture picture;
    if (!decoder || mpeg_next_picture(decoder, &picture) != MPEG_PICTURE || picture.width != WIDTH ||
        picture.height != HEIGHT)
        abort();
    mpeg_to_rgb565(&picture, pixels, WIDTH);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        checksum = fold(checksum, pixels[i]);
    return checksum;
}

const Workload mpeg_workload = {run_round, 320};
