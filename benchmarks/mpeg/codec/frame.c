#include "benchmarks/mpeg/codec/frame.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* A rectangle of samples to predict. Rows are `stride` apart on both sides. */
typedef struct Patch {
    uint8_t *to;
    const uint8_t *from;
    int width, height, stride;
} Patch;

ALWAYS_INLINE void interpolate(const Patch *patch, bool half_x, bool half_y, bool blend)
{
    uint8_t *to = patch->to;
    const uint8_t *from = patch->from;
    int width = patch->width, height = patch->height, stride = patch->stride;

    for (int y = 0; y < height; y++, to += stride, from += stride) {
        for (int x = 0; x < width; x++) {
            int sample = from[x];
            if (half_x && half_y)
                sample = (sample + from[x + 1] + from[x + stride] + from[x + stride + 1] + 2) >> 2;
            else if (half_x || half_y)
                sample = (sample + from[x + (half_x ? 1 : stride)] + 1) >> 1;
            to[x] = (uint8_t)(blend ? (to[x] + sample + 1) >> 1 : sample);
        }
    }
}

/* Each branch becomes a loop of its own, with no test inside. */
ALWAYS_INLINE void interpolate_at(const Patch *patch, Vector vector, bool blend)
{
    if (vector.x & vector.y & 1)
        interpolate(patch, true, true, blend);
    else if (vector.x & 1)
        interpolate(patch, true, false, blend);
    else if (vector.y & 1)
        interpolate(patch, false, true, blend);
    else
        interpolate(patch, false, false, blend);
}

static void predict_patch(const Patch *patch, Vector vector, bool blend)
{
    if (blend)
        interpolate_at(patch, vector, true);
    else
        interpolate_at(patch, vector, false);
}

static bool lies_within(int start, int half_samples, int size, int limit)
{
    int first = 2 * start + half_samples;
    return first >= 0 && first <= 2 * (limit - size);
}

/* A field is a picture of half the height, whose rows are twice as far apart. */
static bool predict_field_or_frame(const Frame *frame, const Frame *reference, int column, int row,
                                   const Motion *motion, int field, bool blend)
{
    int is_field = motion->by_field, reference_field = is_field && motion->from_bottom[field];
    int height = MACROBLOCK_SIZE >> is_field;
    Vector vector = motion->vectors[field];
    if (!lies_within(column * MACROBLOCK_SIZE, vector.x, MACROBLOCK_SIZE, frame->width) ||
        !lies_within(row * height, vector.y, height, frame->height >> is_field))
        return false;

    for (int plane = 0; plane < 3; plane++) {
        int is_chroma = plane > 0, plane_width = frame->width >> is_chroma;
        if (plane == 1)
            vector = (Vector){vector.x / 2, vector.y / 2};
        Patch patch = {.width = MACROBLOCK_SIZE >> is_chroma,
                       .height = height >> is_chroma,
                       .stride = plane_width << is_field};
        int corner = row * patch.height * patch.stride + column * patch.width;
        int displacement = (vector.y >> 1) * patch.stride + (vector.x >> 1);
        patch.to = &frame->planes[plane][corner + field * plane_width];
        patch.from = &reference->planes[plane][corner + displacement + reference_field * plane_width];
        predict_patch(&patch, vector, blend);
    }
    return true;
}

bool mpeg_predict(const Frame *frame, const Frame *reference, int column, int row, const Motion *motion,
                  bool blend)
{
    return predict_field_or_frame(frame, reference, column, row, motion, 0, blend) &&
           (!motion->by_field || predict_field_or_frame(frame, reference, column, row, motion, 1, blend));
}
