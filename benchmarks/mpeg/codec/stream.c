#include "benchmarks/mpeg/codec/stream.h"

#include <string.h>

enum { START_PREFIX = 0x000001, START_PREFIX_BYTES = 3 };

void mpeg_stream_open(Stream *stream, MpegReadFunction *read, void *context)
{
    stream->read = read;
    stream->context = context;
    stream->next = stream->end = stream->chunk;
    stream->next_code = START_OF_STREAM;
}

static bool read_chunk(Stream *stream)
{
    size_t size = stream->read(stream->context, stream->chunk, sizeof stream->chunk);
    stream->next = stream->chunk;
    stream->end = stream->chunk + size;
    return size > 0;
}

/* Copies bytes to the unit until a start code has passed, and returns that code. */
static unsigned copy_unit(Stream *stream)
{
    uint32_t latest = UINT32_MAX;
    size_t size = 0;
    while (stream->next < stream->end || read_chunk(stream)) {
        for (const uint8_t *next = stream->next, *end = stream->end; next < end; size++) {
            latest = latest << 8 | *next++;
            if (latest >> 8 == START_PREFIX) {
                stream->next = next;
                stream->unit_size = size - START_PREFIX_BYTES;
                return latest & 0xFF;
            }
            if (size < sizeof stream->unit)
                stream->unit[size] = (uint8_t)latest;
        }
        stream->next = stream->end;
    }
    stream->unit_size = size;
    return END_OF_STREAM;
}

Bits mpeg_stream_advance(Stream *stream)
{
    stream->code = stream->next_code;
    stream->unit_size = 0;
    if (stream->code != END_OF_STREAM)
        stream->next_code = copy_unit(stream);
    if (stream->unit_size > sizeof stream->unit)
        stream->unit_size = sizeof stream->unit;
    return bits_open(stream->unit, stream->unit_size);
}

const char *mpeg_stream_container(const Stream *stream)
{
    static const struct {
        size_t offset;
        const char *bytes, *name;
    } signatures[] = {
        {4, "ftyp", "an MP4 or QuickTime container"},
        {0, "\x1A\x45\xDF\xA3", "a Matroska or WebM container"},
        {0, "RIFF", "an AVI or WAV container"},
        {0, "OggS", "an Ogg container"},
        {0, "FLV", "a Flash container"},
        {0, "\x30\x26\xB2\x75", "an ASF container"},
        {0, "\x06\x0E\x2B\x34", "an MXF container"},
        {0, "\x47\x40", "an MPEG transport stream"},
        {4, "\x47\x40", "an MPEG transport stream"}, /* with a time stamp before each packet */
    };
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        size_t offset = signatures[i].offset, length = strlen(signatures[i].bytes);
        if (offset + length <= stream->unit_size &&
            !memcmp(stream->unit + offset, signatures[i].bytes, length))
            return signatures[i].name;
    }
    bool is_packet = stream->next_code >= START_FIRST_SYSTEM && stream->next_code <= START_LAST_SYSTEM;
    return is_packet ? "an MPEG program stream" : NULL;
}

const char *mpeg_stream_other_codec(const Stream *stream)
{
    static const struct {
        unsigned opening_code;
        const char *name;
    } codecs[] = {{0x40, "H.265 video"}, {0x67, "H.264 video"}, {0xB0, "MPEG-4 video"}};
    for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++)
        if (stream->next_code == codecs[i].opening_code)
            return codecs[i].name;
    return NULL;
}
