/* Streams that are damaged, cut or joined, decoded on the host. */
#include "tests/codecs/video.h"

#include "benchmarks/mpeg/codec/stream.h"

#include <stdlib.h>

enum { WIDTH = 96, HEIGHT = 64, FRAMES = 13, ROW_BYTES = 16 * WIDTH, WHOLE = 1 << 20 };

/* In display order, IBBPBB IBBPBB I; in the stream, IPBB IBBPBB IBB. */
static Bytes sample_stream(const char *options)
{
    return encode_clip("in.m2v", WIDTH, HEIGHT, FRAMES, "null",
                       formatted("-bf 2 -g 6 -sc_threshold 1000000000 -q:v 5 %s", options));
}

static const uint8_t *luma_row(const Decoded *decoded, int picture, int macroblock_row)
{
    return decoded->yuv.data + picture * picture_bytes(WIDTH, HEIGHT) + macroblock_row * ROW_BYTES;
}

static const struct {
    const char *bytes;
    size_t size;
} scars[] = {
    {"\0\0\0\0\0\0", 6}, {"\0\0\1\xB4", 4},     {"\0\0\1\0\0\x0F", 6}, /* a forged picture header */
    {"\0\0\1\xB3", 4},   {"\0\0\1\xB5\x55", 5},                        /* a forged scalable extension */
    {"\0\0\1\x7F", 4},                                                 /* a slice below the picture */
};

TEST_EACH(damage_costs_one_slice_which_is_copied_from_the_picture_before, LENGTH_OF(scars))
{
    Bytes stream = sample_stream("-bf 0 -g 1");
    Decoded sound = decode_on_host(stream, WHOLE);
    memcpy(stream.data + find_start_code(stream, START_FIRST_SLICE + 1, 5) + 40, scars[_i].bytes,
           scars[_i].size);
    Decoded damaged = decode_on_host(stream, WHOLE);

    ck_assert_ptr_null(damaged.refusal);
    ck_assert_uint_eq(sound.damage_count, 0);
    ck_assert_uint_gt(damaged.damage_count, 0);
    ck_assert_uint_eq(damaged.pictures, FRAMES);
    for (int picture = 0; picture < FRAMES; picture++)
        for (int row = 0; row < HEIGHT / 16; row++)
            ck_assert_mem_eq(luma_row(&damaged, picture, row),
                             luma_row(&sound, picture - (picture == 5 && row == 1), row), ROW_BYTES);
    free(sound.yuv.data);
    free(damaged.yuv.data);
}

TEST(a_picture_that_loses_its_header_is_dropped_without_harm_to_its_neighbours)
{
    Bytes stream = sample_stream("");
    Decoded sound = decode_on_host(stream, WHOLE);
    stream.data[find_start_code(stream, START_PICTURE, 2) + 3] = 0xB4;
    Decoded damaged = decode_on_host(stream, WHOLE);
    ck_assert_uint_eq(damaged.pictures, FRAMES - 1);
    for (int picture = 0; picture < FRAMES - 1; picture++)
        ck_assert(!memcmp(luma_row(&damaged, picture, 0), luma_row(&sound, picture + (picture >= 1), 0),
                          picture_bytes(WIDTH, HEIGHT)));
    free(sound.yuv.data);
    free(damaged.yuv.data);
}

TEST(a_stream_joined_in_the_middle_starts_where_ffmpeg_starts_it)
{
    Bytes stream = sample_stream("");
    size_t sequence = find_start_code(stream, START_SEQUENCE, 1);
    write_bytes("tail.m2v", stream.data + sequence, stream.size - sequence);
    Decoded decoded = decode_on_host((Bytes){stream.data + 500, stream.size - 500}, WHOLE);
    ck_assert_uint_eq(decoded.pictures, FRAMES - 6);
    assert_within_50_db(decoded.yuv, decode_with_ffmpeg("tail.m2v"), WIDTH, HEIGHT);
    free(decoded.yuv.data);
}

TEST(streams_of_different_sizes_may_follow_each_other)
{
    sample_stream("");
    encode_clip("small.m2v", 32, 48, 4, "null", "-bf 2");
    shell_ok("cat small.m2v in.m2v >both.m2v");
    Decoded both = decode_on_host(load_bytes("both.m2v"), WHOLE);
    Bytes first = {both.yuv.data, 4 * picture_bytes(32, 48)};
    assert_within_50_db(first, decode_with_ffmpeg("small.m2v"), 32, 48);
    assert_within_50_db((Bytes){first.data + first.size, both.yuv.size - first.size},
                        decode_with_ffmpeg("in.m2v"), WIDTH, HEIGHT);
    free(both.yuv.data);
}

TEST(all_that_comes_before_a_refusal_is_decoded)
{
    sample_stream("");
    encode_clip("other.m2v", WIDTH, HEIGHT, 1, "null", "-pix_fmt yuv422p");
    shell_ok("cat in.m2v other.m2v >both.m2v");
    Decoded both = decode_on_host(load_bytes("both.m2v"), WHOLE);
    ck_assert_str_eq(both.refusal, "4:2:2 chroma");
    assert_within_50_db(both.yuv, decode_with_ffmpeg("in.m2v"), WIDTH, HEIGHT);
    free(both.yuv.data);
}

TEST(a_stream_cut_short_gives_every_picture_that_it_began)
{
    Bytes stream = sample_stream("");
    for (int picture = 0; picture < FRAMES; picture++) {
        size_t cut = find_start_code(stream, START_FIRST_SLICE + 2, picture) + 6;
        Decoded decoded = decode_on_host((Bytes){stream.data, cut}, WHOLE);
        ck_assert_uint_eq(decoded.pictures, picture + 1);
        ck_assert_uint_eq(decoded.damage_count, 1);
        free(decoded.yuv.data);
    }
}

TEST(any_amount_of_stuffing_may_follow_a_slice)
{
    size_t at = find_start_code(sample_stream(""), START_FIRST_SLICE + 2, 1);
    shell_ok("(head -c %zu in.m2v; head -c 200000 /dev/zero; tail -c +%zu in.m2v) >stuffed.m2v", at, at + 1);
    Decoded decoded = decode_on_host(load_bytes("stuffed.m2v"), WHOLE);
    ck_assert_uint_eq(decoded.damage_count, 0);
    assert_within_50_db(decoded.yuv, decode_with_ffmpeg("in.m2v"), WIDTH, HEIGHT);
    free(decoded.yuv.data);
}

/* Under the sanitizers, this also shows that no damage leads outside the decoder's memory. */
TEST_EACH(whatever_the_damage_the_pictures_from_the_next_sequence_header_on_are_exact, 2)
{
    Bytes stream = sample_stream(_i ? "-flags +ildct+ilme -intra_vlc 1" : "");
    Decoded sound = decode_on_host(stream, WHOLE);
    size_t reach = find_start_code(stream, START_SEQUENCE, 1), tail = 7 * picture_bytes(WIDTH, HEIGHT);
    size_t start = find_start_code(stream, START_GROUP, 0);
    Bytes copy = load_bytes("in.m2v");
    uint64_t seed = 7;
    int trials = 200, refusals = 0;

    for (int trial = 0; trial < trials; trial++) {
        memcpy(copy.data, stream.data, stream.size);
        for (int scar = 0; scar <= trial % 20; scar++)
            copy.data[start + test_random(&seed) % (reach - start)] = (uint8_t)test_random(&seed);
        Decoded damaged = decode_on_host(copy, WHOLE);
        if (damaged.refusal)
            refusals++;
        else
            ck_assert(damaged.yuv.size >= tail && !memcmp(damaged.yuv.data + damaged.yuv.size - tail,
                                                          sound.yuv.data + sound.yuv.size - tail, tail));
        free(damaged.yuv.data);
    }
    /* Damage to a header can make a well-formed one that asks for field pictures. */
    ck_assert_int_lt(refusals, trials / 50);
    free(sound.yuv.data);
}
