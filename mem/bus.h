/* The external bus, and the write buffer in front of it. Times are counts of core cycles, and each
 * function returns how many the core stalls. */
#pragma once

#include "mem/config.h"

typedef struct Bus {
    BusConfig config;
    uint64_t words;                             /* that have crossed it, either way */
    uint64_t idle_at;                           /* when the buffer will have drained */
    uint64_t leaves_at[WRITE_BUFFER_MAX_WORDS]; /* a ring: when each place in the buffer comes free */
    uint32_t next;
} Bus;

/* The core cycles that one transfer holds the bus. */
uint32_t bus_transfer_cycles(const Bus *bus, uint32_t words, uint32_t wait_states);

/* Waits for the buffer to drain, and then for the words. */
uint32_t bus_read(Bus *bus, uint64_t now, uint32_t words, uint32_t wait_states);
/* Hands words to the buffer, and waits only while it is full. */
uint32_t bus_write(Bus *bus, uint64_t now, uint32_t words, uint32_t wait_states);
uint32_t bus_device_access(Bus *bus, uint64_t now);
