#include "benchmarks/mpeg/codec/frame_store.h"

#include <string.h>

enum { GREY = 128 };

static int round_up(unsigned size, unsigned unit)
{
    return (int)((size + unit - 1) / unit * unit);
}

/* In an interlaced sequence, each field is a whole number of macroblocks high. */
static int coded_height(const SequenceHeader *sequence)
{
    return round_up(sequence->height, sequence->progressive ? MACROBLOCK_SIZE : 2 * MACROBLOCK_SIZE);
}

bool mpeg_store_fits(const FrameStore *store, const SequenceHeader *sequence)
{
    return store->width == sequence->width && store->height == sequence->height &&
           store->frames[0].height == coded_height(sequence);
}

void mpeg_store_lay_out(FrameStore *store, const SequenceHeader *sequence)
{
    int width = round_up(sequence->width, MACROBLOCK_SIZE), height = coded_height(sequence);
    int luma_size = width * height;
    for (int i = 0; i < 3; i++) {
        uint8_t *luma = store->samples + i * luma_size * 3 / 2;
        store->frames[i] = (Frame){{luma, luma + luma_size, luma + luma_size * 5 / 4}, width, height, 0};
    }
    store->width = sequence->width;
    store->height = sequence->height;
    store->older = store->newer = store->current = NULL;
    store->newer_is_held = false;
}

static Frame *spare_frame(FrameStore *store)
{
    Frame *frame = store->frames;
    while (frame == store->older || frame == store->newer || frame == store->current)
        frame++;
    return frame;
}

static Frame *grey_frame(FrameStore *store)
{
    Frame *frame = spare_frame(store);
    memset(frame->planes[0], GREY, (size_t)(frame->width * frame->height * 3 / 2));
    return frame;
}

void mpeg_store_begin(FrameStore *store, PictureType type)
{
    if (type != PICTURE_I && !store->newer)
        store->newer = grey_frame(store);
    store->current = spare_frame(store);
    store->current->type = "IPB"[type - PICTURE_I];
    memset(store->covered_columns, 0, sizeof store->covered_columns);
}

bool mpeg_store_conceal(FrameStore *store)
{
    const Frame *frame = store->current, *source = store->newer;
    bool concealed = false;
    for (int row = 0; row < frame->height / MACROBLOCK_SIZE; row++) {
        uint64_t covered = store->covered_columns[row];
        for (int column = 0; column < frame->width / MACROBLOCK_SIZE; column++, covered >>= 1) {
            if (covered & 1)
                continue;
            if (!source)
                source = grey_frame(store);
            mpeg_predict(frame, source, column, row, &(Motion){0}, false);
            concealed = true;
        }
    }
    return concealed;
}

const Frame *mpeg_store_release(FrameStore *store)
{
    const Frame *held = store->newer_is_held ? store->newer : NULL;
    store->newer_is_held = false;
    return held;
}

const Frame *mpeg_store_finish(FrameStore *store)
{
    Frame *finished = store->current;
    store->current = NULL;
    if (finished->type == 'B')
        return finished;

    const Frame *held = mpeg_store_release(store);
    store->older = store->newer;
    store->newer = finished;
    store->newer_is_held = true;
    return held;
}
