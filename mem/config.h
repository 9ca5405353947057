/* The settings of the memory system. Whoever fills them in keeps to the limits given here. */
#pragma once

#include <stdint.h>

#define MEMORY_RAM_LIMIT 0xF0000000U /* RAM ends here at the latest: devices lie above */

enum {
    MEMORY_REGIONS = 4,
    MEMORY_PAGE_BYTES = 4096,
    CACHE_MAX_BYTES = 4 << 20,
    CACHE_MAX_WAYS = 1024,
    CACHE_MIN_LINE = 4,
    CACHE_MAX_LINE = 256,
    WRITE_BUFFER_MAX_WORDS = 256,
    BUS_MAX_DIVIDER = 64,
    BUS_MAX_CYCLES = 1000, /* for each count of bus cycles and wait states */
};

typedef enum CacheReplacement { CACHE_ROUND_ROBIN, CACHE_LRU, CACHE_RANDOM } CacheReplacement;

typedef struct CacheConfig {
    uint32_t size_bytes; /* 0 for no cache, else a multiple of ways * line_bytes */
    uint32_t ways;
    uint32_t line_bytes;  /* a power of two */
    uint32_t replacement; /* a CacheReplacement */
    uint32_t seed;
} CacheConfig;

/* A transfer of n words takes address_cycles + n * data_cycles + wait states, in bus cycles. */
typedef struct BusConfig {
    uint32_t divider; /* core cycles in a bus cycle, from 1 */
    uint32_t address_cycles, data_cycles;
    uint32_t device_cycles;
    uint32_t write_buffer_words; /* 0 for none */
} BusConfig;

/* RAM with wait states of its own, in whole pages. Unused if its size is 0. The first that matches counts. */
typedef struct MemoryRegion {
    uint32_t start, size_bytes, wait_states;
} MemoryRegion;

typedef struct MemoryConfig {
    uint32_t ram_bytes;   /* from address 0, in whole pages, at least one */
    uint32_t wait_states; /* outside the regions */
    MemoryRegion regions[MEMORY_REGIONS];
    CacheConfig cache;
    BusConfig bus;
} MemoryConfig;
