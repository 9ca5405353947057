/* The boot data of apps.elf: which applications to start, and what they must know of their input.
 * Application n has stream n and output n. The GUIs take the pens and the disks in order. */
#pragma once

#include <lparm/media_registers.h>

enum { LPARM_APP_AUDIO, LPARM_APP_MPEG, LPARM_APP_GUI, LPARM_APP_KINDS };

enum {
    LPARM_MIX_APPS = LPARM_OUTPUTS,
    LPARM_MIX_KEY_BYTES = 16,
    LPARM_GUI_WIDTH = 320,
    LPARM_GUI_HEIGHT = 480,
};

/* For messages: the ffmpeg options that make a video like the benchmark's. */
#define LPARM_VIDEO_RECIPE "-an -vf scale=192:144 -r 8 -pix_fmt yuv420p -c:v mpeg2video -q:v 3 usable.m2v"

typedef struct LparmMix {
    uint32_t count;
    uint32_t kinds[LPARM_MIX_APPS];
    uint32_t sound_samples; /* the stream is padded to whole blocks of the cipher */
    uint32_t sound_hz;
    uint8_t sound_key[LPARM_MIX_KEY_BYTES];
    uint32_t video_width, video_height, video_pictures, video_period_ns;
} LparmMix;
