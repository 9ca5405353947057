/* The screen, pen, sound, input streams and storage. */
#pragma once

#include <stdint.h>

/* Plain data. */
typedef struct MediaState {
    uint32_t attached;
} MediaState;

/* The host's side of them. */
typedef struct MediaHost MediaHost;
