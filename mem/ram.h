/* RAM and the address map: which addresses are RAM, what they hold, and how slow they are.
 * Guest address a is host address bytes + a. Pages cost the host nothing until they are touched. */
#pragma once

#include "mem/config.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    RAM_PAGE_SHIFT = 12,
    RAM_WINDOW_SHIFT = 24,
    RAM_WINDOWS = 256,
    /* One byte for each 32 of the address space lies just below RAM. See MEMORY_QUIET in memory.h. */
    RAM_GRANULE_SHIFT = 5,
    RAM_GRANULE_BYTES = 32,
    RAM_MAP_BYTES = 1 << (32 - RAM_GRANULE_SHIFT),
    /* Below that is room for one core, which so finds both without a pointer. */
    RAM_CORE_BYTES = 1 << 20,
    RAM_CORE_DISTANCE = RAM_CORE_BYTES + RAM_MAP_BYTES,
};

/* The 16 MiB windows that are RAM beside what the settings give. */
typedef struct RamWindows {
    bool used[RAM_WINDOWS];
} RamWindows;

typedef struct Ram {
    uint8_t *bytes;
    uint32_t top; /* no RAM lies at or above it */
    bool has_regions;
    MemoryConfig config;
    RamWindows windows;
} Ram;

bool ram_create(Ram *ram, const MemoryConfig *config, const RamWindows *windows);
void ram_destroy(Ram *ram);

/* Whether all of a range is RAM. An empty one is. */
bool ram_holds(const Ram *ram, uint32_t address, uint32_t size);
/* The end of the unbroken stretch of RAM at an address, or the address itself if it is not RAM. */
uint32_t ram_end(const Ram *ram, uint32_t address);
/* The first region that holds an address, or NULL. */
const MemoryRegion *ram_region(const Ram *ram, uint32_t address);

static inline bool ram_has(const Ram *ram, uint32_t address)
{
    return address < ram->config.ram_bytes || ram->windows.used[address >> RAM_WINDOW_SHIFT] ||
           ram_region(ram, address);
}

static inline uint32_t ram_wait_states(const Ram *ram, uint32_t address)
{
    const MemoryRegion *region = ram->has_regions ? ram_region(ram, address) : NULL;
    return region ? region->wait_states : ram->config.wait_states;
}

/* A zeroed table that costs nothing until it is touched. NULL if the host refuses. */
void *sparse_create(size_t size);
void sparse_destroy(void *table, size_t size);
