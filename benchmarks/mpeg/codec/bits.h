/* Reads a run of bytes as bits, the most significant first. Past the end it reads zeros. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BITS_MAX_PEEK = 24 };

typedef struct Bits {
    uint32_t window; /* the next bits, from the top down */
    unsigned count;  /* how many of them are loaded: always more than BITS_MAX_PEEK */
    const uint8_t *next, *end;
} Bits;

static inline void bits_refill(Bits *bits)
{
    for (; bits->count <= BITS_MAX_PEEK; bits->count += 8)
        if (bits->next < bits->end)
            bits->window |= (uint32_t)*bits->next++ << (24 - bits->count);
}

static inline Bits bits_open(const uint8_t *bytes, size_t size)
{
    Bits bits = {.next = bytes, .end = bytes + size};
    bits_refill(&bits);
    return bits;
}

/* `count` is from 1 to BITS_MAX_PEEK, here and below. */
static inline unsigned bits_peek(const Bits *bits, unsigned count)
{
    return bits->window >> (32 - count);
}

static inline void bits_skip(Bits *bits, unsigned count)
{
    bits->window <<= count;
    bits->count -= count;
    bits_refill(bits);
}

static inline unsigned bits_take(Bits *bits, unsigned count)
{
    unsigned value = bits_peek(bits, count);
    bits_skip(bits, count);
    return value;
}

static inline bool bits_flag(Bits *bits)
{
    return bits_take(bits, 1);
}
