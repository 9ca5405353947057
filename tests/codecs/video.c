#include "tests/codecs/video.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

Bytes load_bytes(const char *path)
{
    Bytes bytes;
    bytes.data = (uint8_t *)read_file(path, &bytes.size);
    return bytes;
}

Bytes encode_clip(const char *path, int width, int height, int frames, const char *filter,
                  const char *options)
{
    shell_ok(FFMPEG " -i \"$BUILD/media/clip.m2v\" -vf 'scale=%d:%d,%s,setpts=N/25/TB' -r 25 -frames:v %d "
                    "-c:v mpeg2video -threads 1 %s %s",
             width, height, filter, frames, options, path);
    return load_bytes(path);
}

Bytes decode_with_ffmpeg(const char *path)
{
    Outcome outcome =
        shell_ok(FFMPEG " -f mpegvideo -i %s -vsync passthrough -f rawvideo reference.yuv", path);
    ck_assert_str_eq(outcome.err, "");
    return load_bytes("reference.yuv");
}

typedef struct Feed {
    Bytes rest;
    size_t chunk;
} Feed;

static size_t read_feed(void *context, uint8_t *bytes, size_t capacity)
{
    Feed *feed = context;
    size_t size = feed->rest.size < feed->chunk ? feed->rest.size : feed->chunk;
    size = size < capacity ? size : capacity;
    memcpy(bytes, feed->rest.data, size);
    feed->rest = (Bytes){feed->rest.data + size, feed->rest.size - size};
    return size;
}

static void write_planes(FILE *output, const MpegPicture *picture)
{
    for (unsigned plane = 0; plane < 3; plane++) {
        unsigned divisor = plane ? 2 : 1;
        for (unsigned row = 0; row * divisor < picture->height; row++)
            fwrite(picture->planes[plane] + row * picture->stride / divisor, 1,
                   (picture->width + divisor - 1) / divisor, output);
    }
}

Decoded decode_on_host(Bytes stream, size_t chunk)
{
    Feed feed = {stream, chunk};
    Decoded decoded = {0};
    char *samples;
    FILE *output = open_memstream(&samples, &decoded.yuv.size);
    void *memory = malloc(MPEG_DECODER_BYTES);
    ck_assert(output && memory);
    memset(memory, 0xA5, MPEG_DECODER_BYTES);

    MpegDecoder *decoder = mpeg_start(memory, read_feed, &feed);
    MpegPicture picture;
    MpegStatus status;
    for (; (status = mpeg_next_picture(decoder, &picture)) == MPEG_PICTURE; decoded.pictures++)
        write_planes(output, &picture);
    ck_assert_int_eq(mpeg_next_picture(decoder, &picture), status);

    fclose(output);
    decoded.yuv.data = (uint8_t *)samples;
    decoded.refusal = status == MPEG_REFUSED ? mpeg_refusal(decoder) : NULL;
    decoded.damage_count = mpeg_damage_count(decoder);
    free(memory);
    return decoded;
}

size_t find_start_code(Bytes stream, uint8_t code, int index)
{
    const uint8_t wanted[] = {0, 0, 1, code};
    for (size_t at = 0; at + sizeof wanted <= stream.size; at++)
        if (!memcmp(stream.data + at, wanted, sizeof wanted) && index-- == 0)
            return at;
    ck_abort_msg("too few start codes of value %#x", code);
    return 0;
}

void assert_within_50_db(Bytes ours, Bytes theirs, int width, int height)
{
    ck_assert_uint_gt(theirs.size, 0);
    ck_assert_uint_eq(ours.size, theirs.size);
    ck_assert_uint_eq(ours.size % picture_bytes(width, height), 0);
    for (size_t at = 0, plane = 0; at < ours.size; plane++) {
        int samples = plane % 3 ? (width + 1) / 2 * ((height + 1) / 2) : width * height;
        double squares = 0;
        for (int i = 0; i < samples; i++, at++)
            squares += (ours.data[at] - theirs.data[at]) * (ours.data[at] - theirs.data[at]);
        double psnr = squares ? 10 * log10(255.0 * 255 * samples / squares) : INFINITY;
        ck_assert_msg(psnr >= 50, "picture %zu, plane %zu: %.1f dB", plane / 3, plane % 3, psnr);
    }
}
