#include "rtos/drivers/driver.h"

struct LparmStream {
    Inlet inlet;
    uint32_t base;
    uint32_t packet[LPARM_STREAM_PACKET_BYTES / sizeof(uint32_t)];
};

static void stream_interrupt(void *context)
{
    LparmStream *stream = context;
    uint32_t base = stream->base, size = LPARM_REGISTER(base + LPARM_STREAM_WAITING);

    if (size && inlet_has_room(&stream->inlet, size)) {
        for (uint32_t word = 0; word * sizeof(uint32_t) < size; word++)
            stream->packet[word] = LPARM_REGISTER(base + LPARM_STREAM_DATA);
        lparm_fifo_put(&stream->inlet.fifo, stream->packet, size);
    } else if (LPARM_REGISTER(base + LPARM_STREAM_ENDED)) {
        lparm_fifo_close(&stream->inlet.fifo);
    }
}

LparmStream *lparm_stream_open(unsigned unit, size_t fifo_bytes)
{
    driver_check_unit("stream", unit, LPARM_STREAMS);
    LparmStream *stream = driver_allocate(sizeof *stream);
    stream->base = LPARM_STREAM(unit);
    inlet_open(&stream->inlet, fifo_bytes > sizeof stream->packet ? fifo_bytes : sizeof stream->packet,
               LPARM_LINE_STREAM(unit), stream_interrupt, stream);
    LPARM_REGISTER(stream->base + LPARM_STREAM_START) = 1;
    return stream;
}

size_t lparm_stream_read_some(LparmStream *stream, void *bytes, size_t size)
{
    return inlet_read(&stream->inlet, bytes, size);
}

size_t lparm_stream_read(LparmStream *stream, void *bytes, size_t size)
{
    size_t done = 0;
    for (size_t count = 1; count && done < size; done += count)
        count = inlet_read(&stream->inlet, (uint8_t *)bytes + done, size - done);
    return done;
}
