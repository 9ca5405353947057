/* The sound and the clip are what the paper's benchmarks call for, as ffmpeg reads them. */
#include "tests/codecs/video.h"

#include <stdlib.h>

static const char *probe(const char *name, const char *entries)
{
    return shell_ok(
               "ffprobe -v error -count_frames -show_entries stream=%s -of default=nw=1 \"$BUILD/media/%s\"",
               entries, name)
        .out;
}

TEST(the_sound_is_ten_seconds_of_11_khz_mono)
{
    ck_assert_str_eq(probe("sound.wav", "codec_name,sample_rate,channels,duration"),
                     "codec_name=pcm_u8\nsample_rate=11025\nchannels=1\nduration=10.000000\n");
}

TEST(every_second_of_the_sound_is_audible_and_none_clips)
{
    shell_ok(FFMPEG " -i \"$BUILD/media/sound.wav\" -f s8 samples");
    Bytes samples = load_bytes("samples");
    ck_assert_uint_eq(samples.size, 110250);
    for (size_t start = 0; start < samples.size; start += 11025) {
        int peak = 0;
        for (size_t i = start; i < start + 11025; i++)
            peak = abs((int8_t)samples.data[i]) > peak ? abs((int8_t)samples.data[i]) : peak;
        ck_assert(peak > 16 && peak < 127);
    }
}

TEST(the_clip_is_80_frames_of_192x144_at_8_a_second)
{
    ck_assert_str_eq(probe("clip.m2v", "profile,width,height,r_frame_rate,nb_read_frames"),
                     "profile=Main\nwidth=192\nheight=144\nr_frame_rate=8/1\nnb_read_frames=80\n");
}

TEST(the_clip_decodes_to_within_50_db_of_ffmpeg)
{
    shell_ok("cp \"$BUILD/media/clip.m2v\" . && " MPEG2DEC_ELF " clip.m2v out.yuv");
    assert_within_50_db(load_bytes("out.yuv"), decode_with_ffmpeg("clip.m2v"), 192, 144);
}
