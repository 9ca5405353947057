#include "benchmarks/mpeg/codec/vectors.h"

enum { MAX_F_CODE = 9, MAX_MOTION_CODE = 16 };

/* Adds the next difference to `component`, which wraps round within the range that the f_code allows. */
static bool read_component(Slice *slice, unsigned f_code, int *component)
{
    int code = codebook_read(slice->codebook, CODES_MOTION, &slice->bits);
    if (code == NO_CODE || f_code < 1 || f_code > MAX_F_CODE)
        return false;

    unsigned residual_bits = f_code - 1;
    if (code != 0) {
        bool negative = bits_flag(&slice->bits);
        int residual = residual_bits ? (int)bits_take(&slice->bits, residual_bits) : 0;
        int difference = ((code - 1) << residual_bits) + residual + 1;
        *component += negative ? -difference : difference;
    }
    int limit = MAX_MOTION_CODE << residual_bits;
    *component = ((*component + limit) & (2 * limit - 1)) - limit;
    return true;
}

static void skip_dual_prime_offset(Bits *bits)
{
    bits_skip(bits, 1 + bits_peek(bits, 1));
}

/* Predictors count the rows of the frame, and a field's vector counts those of the field. */
static bool read_vector(Slice *slice, int direction, MotionType type, Vector *predictor, Vector *vector)
{
    const uint8_t *f_code = slice->picture->f_code[direction];
    int is_field = type != MOTION_FRAME;
    int components[2] = {predictor->x, predictor->y >> is_field};
    for (int axis = 0; axis < 2; axis++) {
        if (!read_component(slice, f_code[axis], &components[axis]))
            return false;
        if (type == MOTION_DUAL_PRIME)
            skip_dual_prime_offset(&slice->bits);
    }
    *vector = (Vector){components[0], components[1]};
    *predictor = (Vector){vector->x, is_field ? 2 * vector->y : vector->y};
    return true;
}

bool mpeg_read_motion(Slice *slice, int direction, MotionType type, Motion *motion)
{
    Vector *predictors = slice->vector_predictors[direction];
    *motion = (Motion){.by_field = type == MOTION_FIELD};

    if (type == MOTION_FIELD) {
        for (int field = 0; field < 2; field++) {
            motion->from_bottom[field] = bits_flag(&slice->bits);
            if (!read_vector(slice, direction, type, &predictors[field], &motion->vectors[field]))
                return false;
        }
        return true;
    }
    if (type == MOTION_RESERVED || !read_vector(slice, direction, type, &predictors[0], &motion->vectors[0]))
        return false;
    predictors[1] = predictors[0];
    slice->has_dual_prime |= type == MOTION_DUAL_PRIME;
    return true;
}
