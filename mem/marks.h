/* Inside mem/: the upkeep of the map of quiet granules, and of the bits kept for each page. */
#pragma once

#include "mem/memory.h"

enum {
    PAGE_WRITTEN = 1, /* since memory_take_written_pages. Writes are quiet only in such pages */
    PAGE_ON_CHIP = 2, /* it may have quiet granules that no cache line vouches for */
};

static inline void marks_clear_granule(Memory *memory, uint32_t address)
{
    uint8_t *marks = &MEMORY_QUIET(memory->ram.bytes, address);
    uint8_t old = *marks;
    *marks = old & MEMORY_HOLDS_CODE;
    if (old & MEMORY_HOLDS_CODE && old & ACCESS_FETCH)
        memory->code.fetch_matters(memory->code.context, address >> RAM_GRANULE_SHIFT);
}

static inline void marks_clear_line(Memory *memory, uint32_t line)
{
    if (line == CACHE_NO_LINE)
        return;
    uint32_t address = line << memory->cache.line_shift, end = address + memory->cache.config.line_bytes;
    do
        marks_clear_granule(memory, address);
    while ((address += RAM_GRANULE_BYTES) < end);
}

void marks_clear_all(Memory *memory);

/* Tells the core and the page of a write that lies within one granule. */
static inline void marks_note_write(Memory *memory, uint32_t address, uint32_t size)
{
    memory->pages[address >> RAM_PAGE_SHIFT] |= PAGE_WRITTEN;
    if (MEMORY_QUIET(memory->ram.bytes, address) & MEMORY_HOLDS_CODE)
        memory->code.written(memory->code.context, address, size);
}
