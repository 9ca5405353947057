/* Cuts a stream into units: a start code and the bytes up to the next one. Everything else is parsed from one
 * unit at a time, so damage cannot spread past a start code. */
#pragma once

#include "benchmarks/mpeg/codec/bits.h"
#include "benchmarks/mpeg/codec/mpeg.h"

enum {
    START_PICTURE = 0x00,
    START_FIRST_SLICE = 0x01,
    START_LAST_SLICE = 0xAF,
    START_SEQUENCE = 0xB3,
    START_EXTENSION = 0xB5,
    START_GROUP = 0xB8,
    START_FIRST_SYSTEM = 0xB9, /* the packets of MPEG's containers */
    START_LAST_SYSTEM = 0xFF,
    START_OF_STREAM = 0x100, /* the bytes before the first start code */
    END_OF_STREAM,
};

/* A row of macroblocks with every coefficient escaped takes 52 KiB. The rest of a longer unit is dropped. */
enum { STREAM_UNIT_BYTES = 64 * 1024, STREAM_CHUNK_BYTES = 512 };

typedef struct Stream {
    MpegReadFunction *read;
    void *context;
    const uint8_t *next, *end; /* what is left of the chunk */
    unsigned code, next_code;  /* of the unit, and of the one that follows it */
    size_t unit_size;
    uint8_t chunk[STREAM_CHUNK_BYTES];
    uint8_t unit[STREAM_UNIT_BYTES];
} Stream;

void mpeg_stream_open(Stream *stream, MpegReadFunction *read, void *context);

/* Moves to the unit whose code is `next_code`, and returns its bits. */
Bits mpeg_stream_advance(Stream *stream);

/* At the first unit: the name of the container that its bytes show, or NULL. */
const char *mpeg_stream_container(const Stream *stream);

/* At the first unit: the name of another codec whose streams open this way, or NULL. */
const char *mpeg_stream_other_codec(const Stream *stream);
