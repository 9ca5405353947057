/* The Audio benchmark: decrypts a stream of sound, a frame at a time, and plays it. */
#include "benchmarks/apps/app.h"
#include "benchmarks/audio/idea.h"

enum { FRAME_SAMPLES = 1024, FIFO_BYTES = 2 * FRAME_SAMPLES };

/* When some frames will have played. At 11,025 Hz one takes 92.88 ms: the paper's deadline of 93 ms. */
static uint64_t time_after(const App *app, uint32_t frames)
{
    return app->start_ns + (uint64_t)frames * FRAME_SAMPLES * LPARM_SECOND / app->mix->sound_hz;
}

void audio_main(void *argument)
{
    const App *app = argument;
    IdeaSchedule schedule;
    idea_schedule_decryption(&schedule, app->mix->sound_key);
    LparmStream *stream = lparm_stream_open(app->unit, FIFO_BYTES);
    LparmPlayer *player = lparm_player_open(&(LparmPlayerConfig){.name = app->feeder_name,
                                                                 .unit = app->unit,
                                                                 .kind = LPARM_SOUND,
                                                                 .rate_hz = app->mix->sound_hz,
                                                                 .start_ns = time_after(app, 2)});

    uint64_t start_ns = app->start_ns;
    for (uint32_t frame = 1, left = app->mix->sound_samples; left > 0; frame++) {
        uint64_t deadline_ns = time_after(app, frame);
        lparm_frame_begin(start_ns, deadline_ns);

        uint8_t *samples = lparm_player_reserve(player, FRAME_SAMPLES);
        idea_apply(&schedule, samples, samples, lparm_stream_read(stream, samples, FRAME_SAMPLES));
        uint32_t count = left < FRAME_SAMPLES ? left : FRAME_SAMPLES;
        lparm_player_submit(player, count, 1);

        left -= count;
        start_ns = deadline_ns;
    }
    lparm_frame_end();
    lparm_player_close(player);
}
