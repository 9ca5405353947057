#include "benchmarks/mpeg/codec/colour.h"

#include "benchmarks/mpeg/codec/clamp.h"

/* BT.601's coefficients, stretched from video levels to 0..255, with FRACTION_BITS after the point. */
enum {
    FRACTION_BITS = 12,
    LUMA_GAIN = 4769,     /* 255 / 219 */
    RED_PER_CR = 6537,    /* 1.402 * 255 / 224 */
    GREEN_PER_CB = -1605, /* -0.344136 * 255 / 224 */
    GREEN_PER_CR = -3330, /* -0.714136 * 255 / 224 */
    BLUE_PER_CB = 8263,   /* 1.772 * 255 / 224 */
    BIAS = (1 << (FRACTION_BITS - 1)) - 16 * LUMA_GAIN,
};

/* What one chroma sample adds to each primary. */
typedef struct Tint {
    int red, green, blue;
} Tint;

static inline Tint tint_of(int cb, int cr)
{
    cb -= 128;
    cr -= 128;
    return (Tint){BIAS + RED_PER_CR * cr, BIAS + GREEN_PER_CB * cb + GREEN_PER_CR * cr,
                  BIAS + BLUE_PER_CB * cb};
}

static inline uint16_t pixel_of(int luma, Tint tint)
{
    int grey = LUMA_GAIN * luma;
    unsigned red = clamp_to_byte((grey + tint.red) >> FRACTION_BITS);
    unsigned green = clamp_to_byte((grey + tint.green) >> FRACTION_BITS);
    unsigned blue = clamp_to_byte((grey + tint.blue) >> FRACTION_BITS);
    return (uint16_t)(red >> 3 << 11 | green >> 2 << 5 | blue >> 3);
}

void mpeg_to_rgb565(const MpegPicture *picture, uint16_t *pixels, size_t stride)
{
    for (unsigned row = 0; row < picture->height; row++) {
        const uint8_t *luma = picture->planes[0] + row * picture->stride;
        const uint8_t *cb = picture->planes[1] + row / 2 * (picture->stride / 2);
        const uint8_t *cr = picture->planes[2] + row / 2 * (picture->stride / 2);
        uint16_t *out = pixels + row * stride;

        for (unsigned pairs = picture->width / 2; pairs > 0; pairs--) {
            Tint tint = tint_of(*cb++, *cr++);
            *out++ = pixel_of(*luma++, tint);
            *out++ = pixel_of(*luma++, tint);
        }
        if (picture->width % 2)
            *out = pixel_of(*luma, tint_of(*cb, *cr));
    }
}
