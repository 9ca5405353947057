/* Streams written out bit by bit, for what ffmpeg's encoder never emits or cannot be made to. */
#include "tests/codecs/video.h"

#include "benchmarks/mpeg/codec/codes.h"
#include "benchmarks/mpeg/codec/headers.h"
#include "benchmarks/mpeg/codec/stream.h"

#include <stdlib.h>

/* A picture coding extension from its structure on: structure, top field first, frames only, concealment
 * vectors, non-linear scale, intra table one, alternate scan. */
#define PLAIN       "11 0 1 0 0 0 0"
#define TABLE_ONE   "11 0 1 0 0 1 0"
#define NON_LINEAR  "11 0 1 0 1 0 0"
#define CONCEALING  "11 0 1 1 0 0 0"
#define FIELD_TOOLS "11 0 0 0 0 0 0"
#define TOP_FIELD   "01 0 0 0 0 0 0"

#define NEXT_INTRA "1 1" /* one column on, and an I picture's intra macroblock */

enum { WIDTH = 32, HEIGHT = 32, CHROMA_420 = 1, CHROMA_444 = 3 };

typedef struct Writer {
    uint8_t bytes[64 * 1024];
    size_t bits;
} Writer;

static void put(Writer *writer, unsigned value, int count)
{
    for (; count > 0; count--, writer->bits++)
        writer->bytes[writer->bits / 8] |= (value >> (count - 1) & 1) << (7 - writer->bits % 8);
}

static void put_digits(Writer *writer, const char *digits)
{
    for (; *digits; digits++)
        if (*digits != ' ')
            put(writer, *digits == '1', 1);
}

static void put_start_code(Writer *writer, unsigned code)
{
    writer->bits = (writer->bits + 7) / 8 * 8;
    put(writer, 0x100 | code, 32);
}

static void put_extension(Writer *writer, ExtensionKind kind)
{
    put_start_code(writer, START_EXTENSION);
    put(writer, kind, 4);
}

/* An interlaced Main Profile sequence. */
static void put_sequence(Writer *writer, unsigned chroma_format)
{
    put_start_code(writer, START_SEQUENCE);
    put(writer, WIDTH << 12 | HEIGHT, 24);
    put_digits(writer, "0001 0011 111111111111111111 1 0000000011 0 0 0");
    put_extension(writer, EXTENSION_SEQUENCE);
    put_digits(writer, "0100 1000 0");
    put(writer, chroma_format, 2);
    put_digits(writer, "00 00 000000000000 1 00000000 0 00 00000");
}

static void put_picture(Writer *writer, PictureType type, const char *flags)
{
    put_start_code(writer, START_PICTURE);
    put(writer, type, 10 + 3);
    put(writer, 0xFFFF, 16);
    put_digits(writer, type == PICTURE_P ? "0 111 0" : "0");
    put_extension(writer, EXTENSION_PICTURE_CODING);
    put_digits(writer, "0001 0001 1111 1111 00");
    put_digits(writer, flags);
    put_digits(writer, "0 0 0 0");
}

static void put_slice(Writer *writer, unsigned row, unsigned quantiser_code)
{
    put_start_code(writer, START_FIRST_SLICE + row);
    put(writer, quantiser_code, 5);
    put_digits(writer, row ? "1 1 0000000 1 10101010 0" : "0"); /* with and without extra information */
}

/* Six intra blocks, each with an unchanged DC and then `rest`. */
static void put_blocks(Writer *writer, const char *rest)
{
    for (int block = 0; block < 6; block++) {
        put_digits(writer, block < 4 ? "100" : "00");
        put_digits(writer, rest);
    }
}

static void put_intra_slices(Writer *writer, unsigned quantiser_code, const char *macroblock,
                             const char *block)
{
    for (unsigned row = 0; row < HEIGHT / 16; row++) {
        put_slice(writer, row, quantiser_code);
        for (int column = 0; column < WIDTH / 16; column++) {
            put_digits(writer, macroblock);
            put_blocks(writer, block);
        }
    }
}

static Bytes bytes_of(Writer *writer)
{
    return (Bytes){writer->bytes, (writer->bits + 7) / 8};
}

static void assert_ffmpeg_agrees(Writer *writer, unsigned pictures)
{
    write_bytes("in.m2v", writer->bytes, bytes_of(writer).size);
    Decoded decoded = decode_on_host(bytes_of(writer), 100);
    ck_assert_uint_eq(decoded.damage_count, 0);
    ck_assert_uint_eq(decoded.pictures, pictures);
    assert_within_50_db(decoded.yuv, decode_with_ffmpeg("in.m2v"), WIDTH, HEIGHT);
    free(decoded.yuv.data);
}

static void assert_refused(Writer *writer, const char *name, unsigned pictures_before)
{
    Decoded decoded = decode_on_host(bytes_of(writer), 100);
    ck_assert_pstr_eq(decoded.refusal, name);
    ck_assert_uint_eq(decoded.pictures, pictures_before);
    free(decoded.yuv.data);
}

/* At this quantiser, a level that is one out brings the PSNR down to 42 dB at best. */
TEST_EACH(each_of_the_111_coefficient_codes_means_what_it_does_to_ffmpeg, 2)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    for (int list = 0; list < 2; list++) {
        for (const Code *code = mpeg_code_lists[CODES_COEFFICIENTS_ZERO + _i][list]; code->bits; code++) {
            if (code->value == END_OF_BLOCK || code->value == COEFFICIENT_ESCAPE)
                continue;
            put_picture(&writer, PICTURE_I, _i ? TABLE_ONE : PLAIN);
            put_intra_slices(&writer, 8, NEXT_INTRA,
                             formatted("%s %d %s", code->bits, list, _i ? "0110" : "10"));
        }
    }
    assert_ffmpeg_agrees(&writer, 111);
}

TEST(each_non_linear_quantiser_scale_means_what_it_does_to_ffmpeg)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    for (unsigned code = 1; code < 32; code++) {
        put_picture(&writer, PICTURE_I, NON_LINEAR);
        put_intra_slices(&writer, code, NEXT_INTRA, "0000 0010 10 0  10");
    }
    assert_ffmpeg_agrees(&writer, 31);
}

TEST(a_matrix_in_an_extension_holds_until_the_next_sequence_header)
{
    static Writer writer;
    for (int picture = 0; picture < 4; picture++) {
        if (picture % 3 == 0)
            put_sequence(&writer, CHROMA_420);
        put_picture(&writer, PICTURE_I, PLAIN);
        if (picture == 1) {
            put_extension(&writer, EXTENSION_MATRICES);
            put(&writer, 1, 1);
            for (unsigned i = 0; i < 64; i++)
                put(&writer, 8 + i * 37 % 200, 8);
            put(&writer, 0, 3);
        }
        put_intra_slices(&writer, 10, NEXT_INTRA, "0100 0  011 1  0101 0  10");
    }
    assert_ffmpeg_agrees(&writer, 4);
}

TEST(concealment_vectors_are_read_past)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    put_picture(&writer, PICTURE_I, CONCEALING);
    put_intra_slices(&writer, 10, NEXT_INTRA " 001 0  01 1  1", "0100 0  10");
    assert_ffmpeg_agrees(&writer, 1);
}

TEST(field_pictures_are_refused_by_name)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    put_picture(&writer, PICTURE_I, TOP_FIELD);
    put_slice(&writer, 0, 10);
    assert_refused(&writer, "field pictures", 0);
}

TEST(full_chroma_is_refused_by_name)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_444);
    assert_refused(&writer, "4:4:4 chroma", 0);
}

TEST(scalable_coding_is_refused_by_name)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    put_extension(&writer, EXTENSION_SCALABLE);
    put_digits(&writer, "10 0001");
    assert_refused(&writer, "scalable coding", 0);
}

TEST(dual_prime_is_refused_by_name)
{
    static Writer writer;
    put_sequence(&writer, CHROMA_420);
    put_picture(&writer, PICTURE_I, PLAIN);
    put_intra_slices(&writer, 10, NEXT_INTRA, "10");
    put_picture(&writer, PICTURE_P, FIELD_TOOLS);
    for (unsigned row = 0; row < HEIGHT / 16; row++) {
        put_slice(&writer, row, 10);
        put_digits(&writer, "1 001 11 1 10 1 0"); /* dual prime, with a zero vector and an offset of (1, 0) */
        put_digits(&writer, "1 001 10 1 1");      /* frame prediction */
    }
    assert_refused(&writer, "dual-prime prediction", 1);
}
