/* What an access by the core costs, and which accesses are quiet after it.
 *
 * Misses are frequent enough to set the simulator's speed, so this is inline. A caller that has seen
 * `address < memory->usual_top` may pass `usual`, and gets code for the usual case alone. */
#pragma once

#include "mem/marks.h"

enum { ANY_READ = ACCESS_READ | ACCESS_FETCH };

void access_check_watches(Memory *memory, uint32_t address, uint32_t size, Access access);
/* The accesses to a granule that neither a watchpoint nor its other lines keep from being quiet. */
unsigned access_may_be_quiet(const Memory *memory, uint32_t address);
uint32_t access_uncached(Memory *memory, uint32_t address, Access access, uint64_t now);
uint32_t access_write_back(Memory *memory, uint32_t line, uint64_t now);

/* After an access that hit, filled a line or stayed on the chip, the next one like it changes nothing. */
SPECIALISED void access_mark_quiet(Memory *memory, uint32_t address, Access access, bool usual)
{
    uint8_t *marks = &MEMORY_QUIET(memory->ram.bytes, address);
    unsigned quiet = *marks & MEMORY_HOLDS_CODE ? ANY_READ : ANY_READ | access;
    *marks |= (uint8_t)(usual ? quiet : quiet & access_may_be_quiet(memory, address));
}

SPECIALISED uint32_t access_wait_states(const Memory *memory, uint32_t address, bool usual)
{
    return usual ? memory->ram.config.wait_states : ram_wait_states(&memory->ram, address);
}

SPECIALISED uint32_t access_line_shift(const Memory *memory, bool usual)
{
    return usual ? RAM_GRANULE_SHIFT : memory->cache.line_shift;
}

SPECIALISED void access_use_way(Memory *memory, CacheWay *way, uint32_t address, Access access, bool usual)
{
    if (!usual && memory->cache.config.replacement == CACHE_LRU)
        marks_clear_line(memory, cache_touch(&memory->cache, way));
    access_mark_quiet(memory, address, access, usual);
}

/* The new line comes first, and a dirty victim then joins the write buffer. */
SPECIALISED uint32_t access_fill(Memory *memory, uint32_t address, Access access, uint64_t now, bool usual)
{
    uint32_t shift = access_line_shift(memory, usual);
    CacheWay victim, *way = cache_fill(&memory->cache, address >> shift, &victim, usual);
    memory->state.fills++;
    memory->state.fetch_fills += access == ACCESS_FETCH;
    uint32_t stall =
        bus_read(&memory->state.bus, now, 1U << (shift - 2), access_wait_states(memory, address, usual));
    if (victim.dirty)
        stall += access_write_back(memory, victim.line, now + stall);
    if (usual && victim.line != CACHE_NO_LINE)
        marks_clear_granule(memory, victim.line << shift);
    else
        marks_clear_line(memory, victim.line);
    access_use_way(memory, way, address, access, usual);
    return stall;
}

SPECIALISED uint32_t access_write_miss(Memory *memory, uint32_t address, uint64_t now, bool usual)
{
    memory->state.write_misses++;
    return bus_write(&memory->state.bus, now, 1, access_wait_states(memory, address, usual));
}

SPECIALISED uint32_t access_ram(Memory *memory, uint32_t address, uint32_t size, Access access, uint64_t now,
                                bool usual)
{
    if (!usual && memory->watch_count)
        access_check_watches(memory, address, size, access);
    if (access == ACCESS_WRITE)
        marks_note_write(memory, address, size);
    if (!usual && !memory->state.cache_on)
        return access_uncached(memory, address, access, now);

    uint32_t line = address >> access_line_shift(memory, usual);
    if (cache_holds(&memory->cache, line)) {
        CacheWay *way = cache_find(&memory->cache, line);
        way->dirty |= access == ACCESS_WRITE;
        access_use_way(memory, way, address, access, usual);
        return 0;
    }
    return access == ACCESS_WRITE ? access_write_miss(memory, address, now, usual)
                                  : access_fill(memory, address, access, now, usual);
}

/* Whether all that a write would do is access_write_miss, given the usual case and no code there. */
SPECIALISED bool access_just_misses(const Memory *memory, uint32_t address)
{
    return !cache_holds(&memory->cache, address >> RAM_GRANULE_SHIFT) &&
           memory->pages[address >> RAM_PAGE_SHIFT] & PAGE_WRITTEN;
}
