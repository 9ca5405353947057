/* mpeg2dec.elf IN.m2v OUT.yuv: the MPEG benchmark's decoder, with no kernel.
 * It writes planar 4:2:0 pictures in display order, cropped to the stream's size. */
#include "benchmarks/mpeg/codec/mpeg.h"
#include "benchmarks/tool.h"

#include <stdlib.h>

static size_t read_input(void *input, uint8_t *bytes, size_t capacity)
{
    return tool_read(input, bytes, capacity);
}

static void write_picture(ToolFile *output, const MpegPicture *picture)
{
    for (int plane = 0; plane < 3; plane++) {
        unsigned halved = plane > 0;
        unsigned width = (picture->width + halved) >> halved, height = (picture->height + halved) >> halved;
        unsigned stride = picture->stride >> halved;
        if (width == stride)
            tool_write(output, picture->planes[plane], width * height);
        else
            for (unsigned row = 0; row < height; row++)
                tool_write(output, picture->planes[plane] + row * stride, width);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3)
        tool_fail("usage: mpeg2dec.elf IN.m2v OUT.yuv");
    ToolFile input = tool_open(argv[1]), output = tool_output(argv[2], &input);
    void *memory = malloc(MPEG_DECODER_BYTES);
    if (!memory)
        tool_fail("the decoder needs %d bytes of memory; give the machine more RAM", MPEG_DECODER_BYTES);

    MpegDecoder *decoder = mpeg_start(memory, read_input, &input);
    MpegPicture picture;
    MpegStatus status;
    unsigned count = 0;
    for (; (status = mpeg_next_picture(decoder, &picture)) == MPEG_PICTURE; count++)
        write_picture(&output, &picture);

    if (status == MPEG_REFUSED)
        tool_fail(
            "%s: cannot decode %s. Convert it with:\n  ffmpeg -i '%s' -an -c:v mpeg2video -pix_fmt yuv420p "
            "-s 192x144 -r 25 -q:v 2 converted.m2v",
            input.path, mpeg_refusal(decoder), input.path);
    if (count == 0)
        tool_fail("%s holds no picture; it may have been cut short", input.path);
    tool_close(&output);
    if (mpeg_damage_count(decoder))
        fprintf(stderr, "%s: passed over damage in %u places\n", input.path, mpeg_damage_count(decoder));
    printf("%u picture%s of %ux%u\n", count, count == 1 ? "" : "s", picture.width, picture.height);
    free(memory);
    return 0;
}
