/* Frames, and the prediction of one macroblock from another frame (H.262, 7.6). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MACROBLOCK_SIZE = 16 };

/* Y, Cb and Cr. The luma's size is a whole number of macroblocks, and rows have no padding. */
typedef struct Frame {
    uint8_t *planes[3];
    int width, height;
    char type;
} Frame;

/* In half samples. */
typedef struct Vector {
    int x, y;
} Vector;

/* How a macroblock is predicted from one reference frame. */
typedef struct Motion {
    bool by_field;
    Vector vectors[2];   /* for the frame, or for its top and bottom fields */
    bool from_bottom[2]; /* which field of the reference each field comes from */
} Motion;

/* Predicts the macroblock at `column` and `row`; with `blend`, averages that with what is there already.
 * Returns false if a vector points outside the reference. */
bool mpeg_predict(const Frame *frame, const Frame *reference, int column, int row, const Motion *motion,
                  bool blend);
