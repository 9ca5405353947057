/* mpeg2dec.elf, on the simulator, against ffmpeg's decoder on what ffmpeg's encoder makes. */
#include "tests/codecs/video.h"

#include <stdlib.h>

/* Each field comes from a frame of its own, so that field tools pay and the encoder picks them. */
#define WEAVE "tinterlace=interleave_top"
#define STILL "loop=9:1,drawbox=w=20:h=20:t=fill:c=red:enable=mod(n\\,2)"
#define NOISE "noise=alls=90:allf=t"
#define RAMP                                                                                                 \
    "8,9,10,11,12,13,14,15,17,18,19,20,21,22,23,24,26,27,28,29,30,31,32,33,35,36,37,38,39,40,41,42,"         \
    "44,45,46,47,48,49,50,51,53,54,55,56,57,58,59,60,62,63,64,65,66,67,68,69,71,72,73,74,75,76,77,255"

static const struct {
    int width, height, frames;
    const char *filter, *options;
} streams[] = {
    {96, 64, 3, "null", "-g 1 -q:v 2"},
    {96, 64, 8, "null", "-bf 0 -q:v 4"},
    {96, 64, 14, "null", "-bf 2 -g 6 -q:v 3"},
    {96, 64, 14, "null", "-bf 3 -g 5 -flags +cgop -sc_threshold 1000000000 -q:v 3"},
    {96, 80, 7, WEAVE, "-bf 2 -flags +ildct -q:v 3"},
    {96, 80, 7, WEAVE, "-bf 2 -flags +ilme -q:v 3"},
    {192, 144, 10, WEAVE, "-bf 2 -flags +ildct+ilme -top 0 -mbd rd -q:v 12"},
    {96, 64, 7, "null", "-bf 2 -alternate_scan 1 -q:v 2"},
    {96, 64, 4, NOISE, "-intra_vlc 1 -qmin 1 -q:v 1"},
    {96, 64, 20, "null",
     "-bf 2 -non_linear_quant 1 -qmin 1 -qmax 28 -b:v 40k -lumi_mask 0.4 -scplx_mask 0.6"},
    {96, 64, 10, "null", "-bf 2 -b:v 200k -mbd rd -mpv_flags +qp_rd -trellis 1"},
    {96, 64, 7, "null", "-bf 2 -q:v 3 -intra_matrix " RAMP " -inter_matrix " RAMP},
    {96, 64, 3, "null", "-dc 9 -q:v 2"},
    {96, 64, 3, "null", "-dc 10 -q:v 2"},
    {96, 64, 3, "null", "-dc 11 -q:v 2"},
    {96, 64, 7, "null", "-bf 2 -ps 100 -q:v 3"},
    {96, 64, 7, "null",
     "-bf 2 -b:v 900k -minrate 900k -maxrate 900k -bufsize 60k -seq_disp_ext 1 -scan_offset 1"},
    {352, 96, 7, "scroll=h=0.13:v=0.05", "-bf 2 -dia_size 6 -q:v 5"},
    {720, 48, 7, STILL, "-bf 2 -q:v 10"},
    {2, 2, 4, "null", "-bf 1"},
    {17, 9, 7, "null", "-bf 2 -q:v 2"},
    {101, 75, 7, "null", "-bf 2 -flags +ildct+ilme -q:v 2"},
    {48, 32, 300, "loop=3:80", "-g 300 -sc_threshold 1000000000 -q:v 2"},
    {720, 576, 3, WEAVE,
     "-bf 1 -flags +ildct+ilme -alternate_scan 1 -intra_vlc 1 -non_linear_quant 1 -qmax 28 -dc 10 -q:v 6"},
};

TEST_EACH(every_picture_is_within_50_db_of_ffmpeg_whatever_tools_the_stream_uses, LENGTH_OF(streams))
{
    int width = streams[_i].width, height = streams[_i].height;
    Bytes stream =
        encode_clip("in.m2v", width, height, streams[_i].frames, streams[_i].filter, streams[_i].options);
    Outcome outcome = shell_ok(MPEG2DEC_ELF " in.m2v out.yuv");
    ck_assert_str_eq(outcome.err, "");
    ck_assert_str_eq(outcome.out, formatted("%d pictures of %dx%d\n", streams[_i].frames, width, height));
    Bytes ours = load_bytes("out.yuv");
    assert_within_50_db(ours, decode_with_ffmpeg("in.m2v"), width, height);

    Decoded on_host = decode_on_host(stream, 1 + (size_t)_i);
    ck_assert(on_host.yuv.size == ours.size && !memcmp(on_host.yuv.data, ours.data, ours.size));
    free(on_host.yuv.data);
}

static const struct {
    const char *path, *options, *name;
} unsupported[] = {
    {"in.m2v", "-pix_fmt yuv422p", "4:2:2 chroma"},
    {"in.m2v", "-s 736x32", "pictures larger than 720x576"},
    {"in.m2v", "-s 32x592", "pictures larger than 720x576"},
    {"in.m1v", "-c:v mpeg1video", "MPEG-1 video"},
    {"in.m4v", "-c:v mpeg4 -f m4v", "MPEG-4 video"},
    {"in.h264", "-c:v libx264", "H.264 video"},
    {"in.mpg", "", "an MPEG program stream"},
    {"in.ts", "", "an MPEG transport stream"},
    {"in.m2ts", "", "an MPEG transport stream"},
    {"in.mxf", "", "an MXF container"},
    {"in.asf", "", "an ASF container"},
    {"in.flv", "-c:v flv", "a Flash container"},
    {"in.mp4", "", "an MP4 or QuickTime container"},
    {"in.mkv", "", "a Matroska or WebM container"},
    {"in.avi", "", "an AVI or WAV container"},
    {"in.y4m", "-c:v wrapped_avframe", "data with no MPEG-2 sequence header"},
};

TEST_EACH(anything_else_is_refused_by_name_and_leaves_the_output_alone, LENGTH_OF(unsupported))
{
    const char *path = unsupported[_i].path;
    encode_clip(path, 64, 48, 2, "null", unsupported[_i].options);
    write_file("out.yuv", "precious");
    Outcome outcome = shell(MPEG2DEC_ELF " %s out.yuv", path);
    ck_assert_int_eq(outcome.status, 125);
    assert_contains(outcome.err, formatted("%s: cannot decode %s", path, unsupported[_i].name));
    ck_assert_str_eq(read_file("out.yuv", NULL), "precious");
}

TEST(the_command_that_a_refusal_suggests_makes_a_usable_stream)
{
    encode_clip("in.mp4", 800, 600, 3, "null", "-c:v mpeg4");
    const char *command = strstr(shell(MPEG2DEC_ELF " in.mp4 out.yuv").err, "ffmpeg ");
    ck_assert_ptr_nonnull(command);
    shell_ok("%s", command);
    ck_assert_str_eq(shell_ok(MPEG2DEC_ELF " converted.m2v out.yuv").out, "3 pictures of 192x144\n");
}

static const struct {
    const char *arguments, *message;
} bad_uses[] = {
    {"", "usage: mpeg2dec.elf IN.m2v OUT.yuv"},
    {"absent.m2v out.yuv", "cannot read absent.m2v"},
    {"empty.m2v out.yuv", "no MPEG-2 sequence header"},
    {"headers.m2v out.yuv", "headers.m2v holds no picture"},
    {"short.m2v short.m2v", "both the input and the output"},
    {"short.m2v absent/out.yuv", "cannot write absent/out.yuv"},
};

TEST_EACH(bad_use_is_explained, LENGTH_OF(bad_uses))
{
    shell_ok(
        "head -c 999 \"$BUILD/media/clip.m2v\" >short.m2v; head -c 24 short.m2v >headers.m2v; : >empty.m2v");
    Outcome outcome = shell(MPEG2DEC_ELF " %s", bad_uses[_i].arguments);
    ck_assert_int_eq(outcome.status, 125);
    assert_contains(outcome.err, bad_uses[_i].message);
}

TEST(damage_is_reported_but_is_no_failure)
{
    shell_ok("head -c 9999 \"$BUILD/media/clip.m2v\" >short.m2v");
    Outcome outcome = shell_ok(MPEG2DEC_ELF " short.m2v out.yuv");
    assert_contains(outcome.err, "short.m2v: passed over damage");
    ck_assert_str_eq(outcome.out, "1 picture of 192x144\n");
}

TEST(both_codecs_write_the_same_bytes_under_qemu)
{
    encode_clip("in.m2v", 96, 64, 7, "null", "-bf 2");
    const char *key = "0123456789abcdef0000fedcba987654";
    shell_ok(MPEG2DEC_ELF " in.m2v a.yuv && lparm run $BUILD/guests/idea.elf -- encrypt %s a.yuv a.idea",
             key);
    shell_ok("qemu-arm $BUILD/guests/mpeg2dec.elf in.m2v b.yuv && "
             "qemu-arm $BUILD/guests/idea.elf encrypt %s b.yuv b.idea",
             key);
    shell_ok("test -s a.idea && cmp a.yuv b.yuv && cmp a.idea b.idea");
}
