#include "benchmarks/mpeg/codec/colour.h"
#include "tests/support/test.h"

#include <math.h>

/* How far a field of a pixel is from a primary that runs from 0 to 1, in steps of the field. */
static double distance(unsigned field, int bits, double primary)
{
    double level = 255 * fmin(fmax(primary, 0), 1) + 0.5;
    return fabs(level / (256 >> bits) - (field % (1u << bits) + 0.5));
}

TEST(pixels_follow_the_formulas_of_bt_601_at_odd_sizes_and_touch_nothing_else)
{
    enum { WIDTH = 101, HEIGHT = 51, STRIDE = 112, OUT_STRIDE = 120, UNTOUCHED = 0xABCD };
    static uint8_t planes[3][STRIDE * HEIGHT];
    static uint16_t pixels[HEIGHT + 1][OUT_STRIDE];
    uint64_t seed = 3;
    for (int i = 0; i < 3 * STRIDE * HEIGHT; i++)
        planes[i % 3][i / 3] = (uint8_t)test_random(&seed);
    for (int i = 0; i < (HEIGHT + 1) * OUT_STRIDE; i++)
        pixels[i / OUT_STRIDE][i % OUT_STRIDE] = UNTOUCHED;

    MpegPicture picture = {WIDTH, HEIGHT, STRIDE, {planes[0], planes[1], planes[2]}, 'I'};
    mpeg_to_rgb565(&picture, (uint16_t *)pixels, OUT_STRIDE);

    double worst = 0;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int chroma = y / 2 * STRIDE / 2 + x / 2;
            double luma = (planes[0][y * STRIDE + x] - 16) / 219.0;
            double blue = luma + 1.772 * (planes[1][chroma] - 128) / 224;
            double red = luma + 1.402 * (planes[2][chroma] - 128) / 224;
            double green = (luma - 0.299 * red - 0.114 * blue) / 0.587;
            worst = fmax(worst, distance(pixels[y][x] >> 11, 5, red));
            worst = fmax(worst, distance(pixels[y][x] >> 5, 6, green));
            worst = fmax(worst, distance(pixels[y][x], 5, blue));
        }
        ck_assert_uint_eq(pixels[y][WIDTH], UNTOUCHED);
    }
    ck_assert_uint_eq(pixels[HEIGHT][0], UNTOUCHED);
    ck_assert_double_le(worst, 0.52);
}
