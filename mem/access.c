/* The rarer parts of an access: watchpoints, small lines, no cache, devices and cache operations. */
#include "mem/access.h"

static bool overlaps(const Watch *watch, uint32_t address, uint32_t size)
{
    return watch->address - address < size || address - watch->address < watch->size;
}

void access_check_watches(Memory *memory, uint32_t address, uint32_t size, Access access)
{
    for (size_t i = 0; i < memory->watch_count && !memory->hit.watch; i++) {
        const Watch *watch = &memory->watches[i];
        if (watch->accesses & access && overlaps(watch, address, size))
            memory->hit = (WatchHit){watch, address, access};
    }
}

static unsigned watched_accesses(const Memory *memory, uint32_t granule_address)
{
    unsigned accesses = 0;
    for (size_t i = 0; i < memory->watch_count; i++)
        if (overlaps(&memory->watches[i], granule_address, RAM_GRANULE_BYTES))
            accesses |= memory->watches[i].accesses;
    return accesses;
}

/* Where lines are smaller than a granule, an access is quiet only if it is so in each of them. */
static unsigned quiet_in_every_line(const Cache *cache, uint32_t granule_address)
{
    unsigned quiet = ANY_READ | ACCESS_WRITE;
    for (uint32_t offset = 0; offset < RAM_GRANULE_BYTES; offset += cache->config.line_bytes) {
        uint32_t line = (granule_address + offset) >> cache->line_shift;
        const CacheWay *way = cache_find(cache, line);
        if (!way || cache_hit_matters(cache, line))
            return 0;
        if (!way->dirty)
            quiet = ANY_READ;
    }
    return quiet;
}

unsigned access_may_be_quiet(const Memory *memory, uint32_t address)
{
    uint32_t granule_address = address & ~(RAM_GRANULE_BYTES - 1U);
    unsigned quiet = ~watched_accesses(memory, granule_address);
    if (memory->cache.line_shift < RAM_GRANULE_SHIFT && memory->state.cache_on)
        quiet &= quiet_in_every_line(&memory->cache, granule_address);
    return quiet;
}

uint32_t access_uncached(Memory *memory, uint32_t address, Access access, uint64_t now)
{
    Bus *bus = &memory->state.bus;
    uint32_t wait_states = ram_wait_states(&memory->ram, address);
    if (bus_transfer_cycles(bus, 1, wait_states) == 0) {
        memory->pages[address >> RAM_PAGE_SHIFT] |= PAGE_ON_CHIP;
        memory->has_pages_on_chip = true;
        access_mark_quiet(memory, address, access, false);
        return 0;
    }
    return access == ACCESS_WRITE ? bus_write(bus, now, 1, wait_states) : bus_read(bus, now, 1, wait_states);
}

uint32_t access_write_back(Memory *memory, uint32_t line, uint64_t now)
{
    memory->state.writebacks++;
    return bus_write(&memory->state.bus, now, memory->cache.config.line_bytes / 4,
                     ram_wait_states(&memory->ram, line << memory->cache.line_shift));
}

uint32_t memory_access(Memory *memory, uint32_t address, uint32_t size, Access access, uint64_t now)
{
    return access_ram(memory, address, size, access, now, false);
}

uint32_t memory_device_access(Memory *memory, uint32_t address, uint32_t size, Access access, uint64_t now)
{
    access_check_watches(memory, address, size, access);
    return bus_device_access(&memory->state.bus, now);
}

uint32_t memory_maintain(Memory *memory, CacheWay *way, bool clean, bool drop, uint64_t now)
{
    uint32_t stall = 0;
    marks_clear_line(memory, way->line);
    if (clean && way->dirty) {
        stall = access_write_back(memory, way->line, now);
        way->dirty = false;
    }
    if (drop)
        cache_drop(&memory->cache, way);
    return stall;
}

uint32_t memory_fetch_span(const Memory *memory, uint32_t address)
{
    uint32_t line_bytes = memory->cache.config.line_bytes;
    if (memory->state.cache_on)
        return line_bytes < RAM_GRANULE_BYTES ? line_bytes : RAM_GRANULE_BYTES;
    bool on_chip = bus_transfer_cycles(&memory->state.bus, 1, ram_wait_states(&memory->ram, address)) == 0;
    return on_chip ? RAM_GRANULE_BYTES : 2;
}

bool memory_is_ideal(const Memory *memory)
{
    const MemoryConfig *config = &memory->ram.config;
    uint32_t wait_states = config->wait_states;
    for (unsigned i = 0; i < MEMORY_REGIONS; i++)
        wait_states |= config->regions[i].size_bytes ? config->regions[i].wait_states : 0;
    return config->cache.size_bytes == 0 && bus_transfer_cycles(&memory->state.bus, 1, wait_states) == 0;
}
