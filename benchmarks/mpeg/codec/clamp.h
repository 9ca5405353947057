/* Saturation to the range of a sample. */
#pragma once

#include <stdint.h>

static inline uint8_t clamp_to_byte(int value)
{
    if ((unsigned)value > UINT8_MAX)
        value = ~value >> 31;
    return (uint8_t)value;
}
