#include "sim/base/terminal.h"
#include "tests/support/test.h"

/* The X libraries keep what they allocate. */
#define WITH_SDL   "ASAN_OPTIONS=detect_leaks=0 SDL_RENDER_DRIVER=software "
#define NO_DISPLAY "env -u DISPLAY -u WAYLAND_DISPLAY -u XDG_RUNTIME_DIR -u SDL_VIDEODRIVER "

static json_t *stats_without_host(const char *path)
{
    json_t *stats = read_json(path);
    json_object_del(stats, "host");
    return stats;
}

TEST(clicks_in_the_window_replay_with_the_same_result)
{
    shell_ok(WITH_SDL NO_DISPLAY "xvfb-run -a -s '-screen 0 1024x768x24' \"$ROOT/tests/window/click.sh\"");
    ck_assert_str_eq(shell_ok("grep -E 'ms (down|up|end)' live.pen | cut -d' ' -f2-").out,
                     "down 160 400\nup 160 200\ndown 150 110\nup 150 110\nend\n");

    shell_ok("lparm run gui --pen live.pen --screenshot replay.png --stats replay.json");
    shell_ok("cmp live.png replay.png");
    json_t *live = stats_without_host("live.json");
    ck_assert(json_equal(live, stats_without_host("replay.json")));
    /* The directory, the first book, and the card that the click opened. */
    ck_assert_int_eq(number_at(live, "media.storage.reads"), 3);
}

TEST(with_no_display_the_window_is_refused)
{
    Outcome run = shell(WITH_SDL NO_DISPLAY "lparm run gui --window");
    ck_assert_int_eq(run.status, 125);
    assert_contains(run.err, "--window needs a display");
}

TEST(with_no_sound_card_the_run_goes_on_in_real_time)
{
    double start_s = host_seconds();
    Outcome run =
        shell(WITH_SDL "SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=none lparm run audio --window --max-time 1s");
    ck_assert_double_gt(host_seconds() - start_s, 0.95);
    ck_assert_int_eq(run.status, 124);
    assert_contains(run.err, "no sound card");
}

/* SDL's "disk" driver writes what a card would play, with silence wherever it had nothing. */
TEST(the_sound_card_gets_every_sample_once)
{
    shell_ok("ffmpeg -v error -f lavfi -i anoisesrc=r=11025:d=0.5 -c:a pcm_u8 in.wav");
    shell_ok(WITH_SDL "SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=disk SDL_DISKAUDIOFILE=card.raw "
                      "lparm run audio --window --audio-in in.wav");
    shell_ok("ffmpeg -v error -i in.wav -f u8 - | LC_ALL=C tr -d '\\200' >expected && "
             "LC_ALL=C tr -d '\\200' <card.raw | cmp - expected");
}
