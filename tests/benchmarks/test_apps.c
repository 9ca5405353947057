/* The three applications, on the kernel and the devices. */
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

#define SOUND "\"$BUILD/media/sound.wav\""
#define CLIP  "\"$BUILD/media/clip.m2v\""

static json_t *run(const char *arguments)
{
    shell_ok("lparm run %s --stats stats.json", arguments);
    return read_json("stats.json");
}

static void assert_frames(json_t *stats, int total, int failed)
{
    ck_assert_int_eq(number_at(stats, "frames.total"), total);
    ck_assert_int_eq(number_at(stats, "frames.failed"), failed);
}

TEST(the_sound_that_leaves_the_device_is_the_source)
{
    json_t *stats = run("audio --audio-out out.wav");
    assert_frames(stats, 108, 0);
    shell_ok("cmp out.wav " SOUND);
    ck_assert_double_eq_tol(number_at(stats, "time_s.total"), 10.24, 0.02);
}

TEST(a_sound_of_any_length_comes_out_whole)
{
    shell_ok("ffmpeg -v error -f lavfi -i anoisesrc=r=11025 -af atrim=end_sample=2051 -c:a pcm_u8 in.wav");
    assert_frames(run("audio+audio --audio-in in.wav --audio-out out.wav"), 2 * 3, 0);
    shell_ok("for f in in out; do ffmpeg -v error -i $f.wav -f u8 $f.raw; done; cmp in.raw out.raw");
}

TEST(a_higher_rate_plays_the_same_samples_sooner)
{
    json_t *stats = run("audio --audio-rate 88.2kHz --audio-out out.wav");
    assert_frames(stats, 108, 0);
    ck_assert_double_eq_tol(number_at(stats, "time_s.total"), 0.05 + (110250 + 2 * 1024) / 88200.0, 0.005);
    shell_ok("cmp -i 44 out.wav " SOUND);
    ck_assert_str_eq(shell_ok("ffprobe -v error -show_entries stream=sample_rate -of csv=p=0 out.wav").out,
                     "88200\n");
}

TEST(audio_fails_when_the_processor_is_too_slow)
{
    json_t *stats = run("audio --set supply.min_speed=500kHz --policy fixed:500kHz --audio-out out.wav");
    ck_assert_double_gt(number_at(stats, "media.outputs.0.underruns"), 50);
    ck_assert_double_gt(number_at(stats, "frames.failed"), 50);
    ck_assert_int_eq(shell("cmp out.wav " SOUND).status, 1);
}

/* The first pane's corner is at 12, 32. RGB565 alone allows about 37 dB. */
static void assert_screenshot_shows(const char *video, int picture, int width, int height)
{
    size_t size;
    shell_ok("ffmpeg -v error -i screen.png -vf crop=%d:%d:12:32 -f rawvideo -pix_fmt rgb24 ours.rgb && "
             "ffmpeg -v error -i %s -vf 'select=eq(n\\,%d)' -vsync 0 -f rawvideo -pix_fmt rgb24 theirs.rgb",
             width, height, video, picture);
    const uint8_t *ours = (const uint8_t *)read_file("ours.rgb", NULL);
    const uint8_t *theirs = (const uint8_t *)read_file("theirs.rgb", &size);
    ck_assert_uint_eq(size, width * height * 3);
    double squares = 0;
    for (size_t i = 0; i < size; i++)
        squares += pow(ours[i] - theirs[i], 2);
    ck_assert_double_gt(10 * log10(255.0 * 255 * size / squares), 32);
}

TEST(mpeg_shows_eighty_pictures_in_ten_seconds)
{
    json_t *stats = run("mpeg --screenshot screen.png");
    assert_frames(stats, 80, 0);
    ck_assert_int_eq(number_at(stats, "media.outputs.0.buffers"), 80);
    ck_assert_double_eq_tol(number_at(stats, "time_s.total"), 10.3, 0.01);
    assert_screenshot_shows(CLIP, 79, 192, 144);
}

TEST(a_users_video_plays_at_a_fractional_rate)
{
    shell_ok("ffmpeg -v error -f lavfi -i testsrc2=s=200x120 -frames:v 9 -bf 2 -pix_fmt yuv420p in.m2v");
    json_t *stats = run("mpeg+mpeg --video-in in.m2v --fps 2.5 --screenshot screen.png");
    assert_frames(stats, 2 * 9, 0);
    ck_assert_double_eq_tol(number_at(stats, "time_s.total"), 0.05 + (2 + 9) / 2.5, 0.01);
    assert_screenshot_shows("in.m2v", 8, 200, 120);
}

TEST(a_video_that_is_cut_short_plays_as_far_as_it_goes)
{
    shell_ok("head -c 60000 " CLIP " >cut.m2v");
    Outcome outcome = shell_ok("lparm run mpeg --video-in cut.m2v --fps 8 --stats stats.json");
    assert_contains(outcome.err, "damaged");
    ck_assert_double_ge(number_at(read_json("stats.json"), "media.outputs.0.buffers"), 2);
}

TEST(what_the_decoder_refuses_in_mid_stream_is_named)
{
    shell_ok("for format in yuv420p yuv422p; do "
             "ffmpeg -v error -f lavfi -i testsrc=s=64x48 -frames:v 4 -pix_fmt $format -f mpeg2video -; done "
             ">in.m2v");
    Outcome outcome = shell("lparm run mpeg --video-in in.m2v");
    ck_assert_int_eq(outcome.status, 125);
    assert_contains(outcome.err, "4:2:2");
    assert_contains(outcome.err, "ffmpeg -i");
}

TEST(an_overload_fails_frames_and_still_ends)
{
    shell_ok("head -c 100000 " CLIP " >cut.m2v");
    json_t *stats = run("mpeg+mpeg --video-in cut.m2v --fps 200");
    int pictures = (int)number_at(stats, "media.outputs.1.buffers");
    ck_assert_int_ge(pictures, 4);
    assert_frames(stats, 2 * pictures, 2 * pictures);
}

TEST(mpeg_fails_at_a_fixed_speed_that_is_too_low)
{
    json_t *stats = run("mpeg --policy fixed:10MHz");
    ck_assert_double_gt(number_at(stats, "frames.failed"), 40);
    ck_assert_double_eq_tol(number_at(stats, "media.outputs.0.underruns"), number_at(stats, "frames.failed"),
                            1.5);
}

TEST(no_frame_fails_when_all_three_run_together)
{
    assert_frames(run("audio+mpeg+gui --audio-out out.wav"), 108 + 80 + 432, 0);
    shell_ok("cmp out.wav " SOUND);
}

TEST(the_gui_ends_on_the_same_screen_under_every_policy)
{
    static const char *const policies[] = {"lparm",     "fixed:10MHz", "past",  "avgn",  "ondemand",
                                           "schedutil", "ccedf",       "laedf", "steady"};
    run("gui --policy max --screenshot max.png");
    for (size_t i = 0; i < LENGTH_OF(policies); i++) {
        assert_frames(run(formatted("gui --policy %s --screenshot other.png", policies[i])), 432, 0);
        shell_ok("cmp max.png other.png");
    }
}

/* Plays taps at "x,y" a second apart, and gives a digest of the last screen. */
static const char *screen_after(const char *taps, const char *options)
{
    FILE *script = fopen("taps.pen", "w");
    int x, y, length, second = 1;
    for (; sscanf(taps, "%d,%d%n", &x, &y, &length) == 2; taps += length, second++)
        fprintf(script, "%ds down %d %d\n%d.1s up\n", second, x, y, second);
    fprintf(script, "%ds end\n", second);
    fclose(script);
    run(formatted("gui --pen taps.pen --screenshot screen.png %s", options));
    return shell_ok("cksum <screen.png").out;
}

#define SEARCH    " 140,70"
#define KEY_M     " 252,418"
#define KEY_X     " 97,418"
#define KEY_ERASE " 291,418"
#define KEY_DONE  " 276,456"
#define FIRST_ROW " 150,110"
#define CLOSE     " 236,393"
#define BOOKS     " 270,24"
#define TOWN_BOOK " 130,302"

TEST(undoing_what_was_done_gives_the_same_screen_again)
{
    const char *start = screen_after("", ""), *searched = screen_after(SEARCH KEY_M KEY_DONE, "");
    ck_assert_str_ne(searched, start);
    ck_assert_str_ne(screen_after(FIRST_ROW, ""), start);
    ck_assert_str_eq(screen_after(FIRST_ROW CLOSE, ""), start);
    ck_assert_str_eq(screen_after(BOOKS " 5,470", ""), start);
    ck_assert_str_eq(screen_after(SEARCH KEY_M KEY_X FIRST_ROW KEY_ERASE KEY_DONE, ""), searched);
}

typedef struct LongFrame {
    double seconds, cycles;
} LongFrame;

static LongFrame opening_the_large_book(const char *policy)
{
    screen_after(BOOKS TOWN_BOOK, formatted("--policy %s --frames frames.csv", policy));
    char *cycles;
    const char *row = shell_ok("awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } END { print "
                               "$at[\"finish_s\"] - $at[\"start_s\"], $at[\"cycles\"] }' frames.csv")
                          .out;
    double seconds = strtod(row, &cycles);
    return (LongFrame){seconds, strtod(cycles, NULL)};
}

TEST(a_long_event_waits_for_the_disk_and_goes_on_at_40_mhz)
{
    LongFrame fast = opening_the_large_book("max"), scaled = opening_the_large_book("lparm");
    double idle_s = fast.seconds - fast.cycles / 100e6;
    ck_assert_double_eq_tol(fast.cycles / 100e6, 0.26, 0.06);
    /* A seek, and 10,000 lines of about 28 bytes at 512 bytes in 125 us. */
    ck_assert_double_eq_tol(idle_s, 0.020 + 10000 * 28 / 512.0 * 125e-6, 0.005);
    ck_assert_double_eq_tol(scaled.seconds, idle_s + scaled.cycles / 40e6, 0.05);
}

TEST(the_manuals_example_uses_the_drivers)
{
    shell_ok("sed -n '/^```c$/,/^```$/p' \"$ROOT/docs/media-devices.md\" | grep -v '```' >quiet.c");
    shell_ok(
        "cp " SOUND
        " in.wav && sed -n '/^```sh$/,/^```$/p' \"$ROOT/docs/media-devices.md\" | grep -v '```' | sh -e");
    size_t size, source_size;
    const uint8_t *out = (const uint8_t *)read_file("out.wav", &size);
    const uint8_t *in = (const uint8_t *)read_file("in.wav", &source_size);
    ck_assert_uint_eq(size, source_size);
    size_t same = 44;
    while (same < size && out[same] == 64 + in[same] / 2)
        same++;
    ck_assert_uint_eq(same, size);
}

TEST(going_back_in_the_debugger_does_not_repeat_the_sound)
{
    shell_ok("printf 'continue 1s\\nreverse-frame audio\\nreverse-frame audio\\nreverse-frame "
             "audio\\ncontinue\\n' | "
             "lparm debug audio --audio-out out.wav >log && grep -q '^.back ' log");
    shell_ok("cmp out.wav " SOUND);
}

TEST(the_manuals_pen_script_opens_the_first_card)
{
    shell_ok("sed -n '/^# Opens the first card/,/ end$/p' \"$ROOT/docs/benchmarks.md\" >manual.pen");
    assert_frames(run("gui --pen manual.pen --screenshot screen.png"), 3, 0);
    const char *digest = shell_ok("cksum <screen.png").out;
    ck_assert_str_eq(digest, screen_after(FIRST_ROW, ""));
}
