/* The accuracy test of IEEE 1180-1990: its generator, its ranges, and its five limits. */
#include "benchmarks/mpeg/codec/idct.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCKS = 10000 };

static int standard_random(uint32_t *state, int low, int high)
{
    *state = *state * 1103515245 + 12345;
    return (int)((*state & 0x7FFFFFFE) / 2147483647.0 * (low + high + 1)) - low;
}

static int32_t clip(int32_t value, int32_t limit)
{
    return value < -limit ? -limit : value >= limit ? limit - 1 : value;
}

/* Multiplies by the matrix along the rows and then along the columns, rounds, and clips. */
static void reference_transform(double matrix[8][8], const int32_t in[64], int32_t out[64], int32_t limit)
{
    double rows[8][8] = {0};
    for (int y = 0; y < 8; y++)
        for (int x = 0; x < 8; x++)
            for (int k = 0; k < 8; k++)
                rows[y][x] += matrix[x][k] * in[8 * y + k];
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            double sum = 0;
            for (int k = 0; k < 8; k++)
                sum += matrix[y][k] * rows[k][x];
            out[8 * y + x] = clip((int32_t)floor(sum + 0.5), limit);
        }
    }
}

static const struct {
    int low, high, sign;
} ranges[] = {{256, 255, 1}, {5, 5, 1}, {300, 300, 1}, {256, 255, -1}, {5, 5, -1}, {300, 300, -1}};

TEST_EACH(the_idct_is_within_every_limit_of_ieee_1180, LENGTH_OF(ranges))
{
    double forward[8][8], inverse[8][8];
    for (int u = 0; u < 8; u++)
        for (int x = 0; x < 8; x++)
            forward[u][x] = inverse[x][u] = (u ? 0.5 : sqrt(0.125)) * cos((2 * x + 1) * u * M_PI / 16);

    uint32_t state = 1;
    double errors[64] = {0}, squares[64] = {0};
    int peak = 0;
    for (int count = 0; count < BLOCKS; count++) {
        int32_t samples[64], block[64], expected[64];
        for (int i = 0; i < 64; i++)
            samples[i] = ranges[_i].sign * standard_random(&state, ranges[_i].low, ranges[_i].high);
        reference_transform(forward, samples, block, 2048);
        reference_transform(inverse, block, expected, 256);
        mpeg_idct(block);
        for (int i = 0; i < 64; i++) {
            int error = clip(block[i], 256) - expected[i];
            peak = abs(error) > peak ? abs(error) : peak;
            errors[i] += (double)error / BLOCKS;
            squares[i] += (double)error * error / BLOCKS;
        }
    }

    double mean_error = 0, mean_square = 0;
    for (int i = 0; i < 64; i++) {
        ck_assert_double_le(squares[i], 0.06);
        ck_assert_double_le(fabs(errors[i]), 0.015);
        mean_error += errors[i] / 64;
        mean_square += squares[i] / 64;
    }
    ck_assert_int_le(peak, 1);
    ck_assert_double_le(mean_square, 0.02);
    ck_assert_double_le(fabs(mean_error), 0.0015);
}

TEST(the_idct_of_zeros_is_zeros)
{
    int32_t block[64] = {0}, zeros[64] = {0};
    mpeg_idct(block);
    ck_assert_mem_eq(block, zeros, sizeof block);
}
