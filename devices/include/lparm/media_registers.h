/* The registers of the media devices, for the simulator and for guests. docs/media-devices.md is the
 * reference. There are several units of each device, numbered from 0. A register's address is its unit's base
 * plus its offset: LPARM_REGISTER(LPARM_STREAM(1) + LPARM_STREAM_DATA). */
#pragma once

#include <lparm/registers.h>

#define LPARM_STREAMS  8
#define LPARM_OUTPUTS  8
#define LPARM_PENS     4
#define LPARM_STORAGES 4

#define LPARM_STREAM(unit)  (0xF0008000 + LPARM_DEVICE_SIZE * (unit))
#define LPARM_OUTPUT(unit)  (0xF0010000 + LPARM_DEVICE_SIZE * (unit))
#define LPARM_PEN(unit)     (0xF0018000 + LPARM_DEVICE_SIZE * (unit))
#define LPARM_STORAGE(unit) (0xF001C000 + LPARM_DEVICE_SIZE * (unit))

#define LPARM_LINE_STREAM(unit)  (2 + (unit))
#define LPARM_LINE_OUTPUT(unit)  (10 + (unit))
#define LPARM_LINE_PEN(unit)     (18 + (unit))
#define LPARM_LINE_STORAGE(unit) (22 + (unit))

/* An input stream arrives a packet at a time. The next sets out once the last has been read.
 * The line is raised for each packet, and for the end. */
#define LPARM_STREAM_START   0x00 /* write: the first packet sets out */
#define LPARM_STREAM_WAITING 0x04 /* read: the bytes left in the packet */
#define LPARM_STREAM_DATA    0x08 /* read: the next four of them, the first in the low byte */
#define LPARM_STREAM_ENDED   0x0C /* read: 1 once there is no more to come */

#define LPARM_STREAM_PACKET_BYTES 1024

/* An output plays sound or shows pictures, from buffers in RAM, on a clock of its own. It has room for one
 * buffer in waiting, and raises its line when it takes that. It uses a buffer until it takes the next. */
#define LPARM_OUTPUT_KIND       0x00 /* LPARM_SOUND, LPARM_VIDEO or LPARM_SCREEN */
#define LPARM_OUTPUT_THREAD     0x04 /* write: the thread, as the trace port numbers it, that answers for it */
#define LPARM_OUTPUT_WIDTH      0x08 /* of the next buffer: pixels in a row, or samples */
#define LPARM_OUTPUT_HEIGHT     0x0C /* of the next buffer: rows. Sound ignores it */
#define LPARM_OUTPUT_PERIOD     0x10 /* ns from one picture of a video to the next */
#define LPARM_OUTPUT_START_LOW  0x14 /* when the first buffer is due, in ns */
#define LPARM_OUTPUT_START_HIGH 0x18 /* write: starts the clock */
#define LPARM_OUTPUT_BUFFER     0x1C /* write: the address of the next buffer. Read: it, or 0 once taken */
#define LPARM_OUTPUT_RUNNING    0x20 /* read: 1 while the clock runs. Write 0: no more buffers will come */
#define LPARM_OUTPUT_UNDERRUNS  0x24 /* read: how many buffers were not there when due */
#define LPARM_OUTPUT_RATE       0x28 /* samples of sound a second. 0 stands for LPARM_SOUND_HZ */

#define LPARM_SOUND  1 /* unsigned 8-bit samples, mono */
#define LPARM_VIDEO  2 /* RGB565 pictures, one each period */
#define LPARM_SCREEN 3 /* an RGB565 frame buffer under the pen, taken at once and shown as it changes */

#define LPARM_SOUND_HZ          11025
#define LPARM_SOUND_MIN_HZ      1000
#define LPARM_SOUND_MAX_HZ      2000000
#define LPARM_SOUND_SILENCE     0x80
#define LPARM_SOUND_MAX_SAMPLES 65536
#define LPARM_PICTURE_MAX_SIDE  1024

/* The pen keeps its events in order until they are read, and raises its line as each one happens. */
#define LPARM_PEN_START     0x00 /* write: events arrive from now on */
#define LPARM_PEN_WAITING   0x04 /* read: how many events are unread */
#define LPARM_PEN_TIME_LOW  0x08 /* read: when the oldest of them happened, in ns */
#define LPARM_PEN_TIME_HIGH 0x0C
#define LPARM_PEN_POSITION  0x10 /* read: its x in the low half, and its y in the high half */
#define LPARM_PEN_ACTION    0x14 /* read: its action, or 0 if there is none. This takes the event */

#define LPARM_PEN_DOWN 1
#define LPARM_PEN_MOVE 2
#define LPARM_PEN_UP   3
#define LPARM_PEN_END  4 /* no more events will come */

/* Storage is a disk that can only be read. It raises its line once the blocks are in RAM. */
#define LPARM_STORAGE_BLOCKS  0x00 /* read: the disk's size */
#define LPARM_STORAGE_FIRST   0x04
#define LPARM_STORAGE_COUNT   0x08
#define LPARM_STORAGE_ADDRESS 0x0C
#define LPARM_STORAGE_BUSY    0x10 /* write 1: read COUNT blocks from FIRST to ADDRESS. Read: 1 until done */

#define LPARM_STORAGE_BLOCK_BYTES 512
