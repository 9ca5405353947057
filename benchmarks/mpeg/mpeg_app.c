/* The MPEG benchmark: decodes a stream, converts each picture to colour, and shows it. */
#include "benchmarks/apps/app.h"
#include "benchmarks/mpeg/codec/colour.h"

#include <stdio.h>

enum { FIFO_BYTES = 32 * 1024, STATUS_BAD_INPUT = 125 };

static size_t read_stream(void *stream, uint8_t *bytes, size_t capacity)
{
    return lparm_stream_read_some(stream, bytes, capacity);
}

static void show(LparmPlayer *player, const MpegPicture *picture)
{
    uint16_t *pixels = lparm_player_reserve(player, picture->width * picture->height * sizeof *pixels);
    mpeg_to_rgb565(picture, pixels, picture->width);
    lparm_player_submit(player, picture->width, picture->height);
}

static void report(App *app, const MpegDecoder *decoder, MpegStatus status)
{
    if (status == MPEG_REFUSED) {
        fiprintf(stderr,
                 "%s: the video has %s, which the decoder does not take. To make a usable one:\n"
                 "  ffmpeg -i YOUR_VIDEO " LPARM_VIDEO_RECIPE "\n",
                 app->name, mpeg_refusal(decoder));
        app->status = STATUS_BAD_INPUT;
    } else if (mpeg_damage_count(decoder)) {
        fiprintf(stderr, "%s: the video is damaged. Places passed over: %u\n", app->name,
                 mpeg_damage_count(decoder));
    }
}

void mpeg_main(void *argument)
{
    App *app = argument;
    const LparmMix *mix = app->mix;
    uint64_t period_ns = mix->video_period_ns, start_ns = app->start_ns;
    MpegDecoder *decoder =
        mpeg_start(app_allocate(MPEG_DECODER_BYTES), read_stream, lparm_stream_open(app->unit, FIFO_BYTES));
    LparmPlayer *player = lparm_player_open(&(LparmPlayerConfig){.name = app->feeder_name,
                                                                 .unit = app->unit,
                                                                 .kind = LPARM_VIDEO,
                                                                 .width = mix->video_width,
                                                                 .height = mix->video_height,
                                                                 .period_ns = mix->video_period_ns,
                                                                 .start_ns = start_ns + 2 * period_ns});

    MpegStatus status = MPEG_PICTURE;
    for (uint32_t frame = 0; frame < mix->video_pictures && status == MPEG_PICTURE; frame++) {
        lparm_frame_begin(start_ns, start_ns + period_ns);
        MpegPicture picture;
        status = mpeg_next_picture(decoder, &picture);
        if (status == MPEG_PICTURE)
            show(player, &picture);
        start_ns += period_ns;
    }
    lparm_frame_end();
    lparm_player_close(player);
    report(app, decoder, status);
}
