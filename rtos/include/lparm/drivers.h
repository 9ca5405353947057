/* Drivers for the media devices. docs/media-devices.md is the reference. Each unit is opened once, and used
 * by one thread. With no memory left, they stop the run with a message. */
#pragma once

#include <lparm/kernel.h>
#include <lparm/media_registers.h>

/* ---- Input streams. An interrupt handler fills a FIFO; while that is full, the device holds its data ----
 */

typedef struct LparmStream LparmStream;

/* The FIFO holds at least a packet. */
LparmStream *lparm_stream_open(unsigned unit, size_t fifo_bytes);
/* Waits for one byte, and takes up to `size`. Returns 0 only at the end. */
size_t lparm_stream_read_some(LparmStream *stream, void *bytes, size_t size);
/* Returns less than `size` only at the end. */
size_t lparm_stream_read(LparmStream *stream, void *bytes, size_t size);

/* ---- Players: a de-jitter buffer, and a high-priority thread that feeds an output from it ---- */

typedef struct LparmPlayer LparmPlayer;

typedef struct LparmPlayerConfig {
    const char *name; /* of the feeding thread */
    unsigned unit;
    uint32_t kind;                     /* LPARM_SOUND or LPARM_VIDEO */
    uint32_t width, height, period_ns; /* of video */
    uint32_t rate_hz;                  /* of sound. 0: LPARM_SOUND_HZ */
    uint64_t start_ns;                 /* when the first frame is due at the device */
} LparmPlayerConfig;

/* The device's underruns count as failed frames of the calling thread. */
LparmPlayer *lparm_player_open(const LparmPlayerConfig *config);
/* Room for `size` bytes of the next frame. It waits while the buffer is full. */
void *lparm_player_reserve(LparmPlayer *player, size_t size);
/* That frame is now complete: rows of RGB565 pixels, or `width` samples. */
void lparm_player_submit(LparmPlayer *player, uint32_t width, uint32_t height);
/* Waits until the last frame has had its time. A picture stays on the screen. */
void lparm_player_close(LparmPlayer *player);

/* ---- The screen and the pen ---- */

/* Shows a frame buffer of RGB565 pixels, row by row, as it changes from now on. */
void lparm_screen_show(unsigned unit, const uint16_t *pixels, uint32_t width, uint32_t height);

typedef struct LparmPen LparmPen;

typedef struct LparmPenEvent {
    uint64_t time_ns;
    uint32_t action; /* LPARM_PEN_* */
    uint16_t x, y;
} LparmPenEvent;

LparmPen *lparm_pen_open(unsigned unit);
/* Waits for the next event. None is ever dropped. */
LparmPenEvent lparm_pen_read(LparmPen *pen);
bool lparm_pen_has_event(const LparmPen *pen);

/* ---- Storage ---- */

typedef struct LparmStorage LparmStorage;

LparmStorage *lparm_storage_open(unsigned unit);
/* Waits until the blocks are in `bytes`. */
void lparm_storage_read(LparmStorage *storage, uint32_t first_block, uint32_t blocks, void *bytes);
