#include "mem/ram.h"

#include <sys/mman.h>

void *sparse_create(size_t size)
{
    void *table =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return table == MAP_FAILED ? NULL : table;
}

void sparse_destroy(void *table, size_t size)
{
    if (table)
        munmap(table, size);
}

static uint32_t higher(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

bool ram_create(Ram *ram, const MemoryConfig *config, const RamWindows *windows)
{
    *ram = (Ram){.top = config->ram_bytes, .config = *config};
    for (uint32_t window = 0; windows && window < MEMORY_RAM_LIMIT >> RAM_WINDOW_SHIFT; window++) {
        ram->windows.used[window] = windows->used[window];
        if (windows->used[window])
            ram->top = higher(ram->top, (window + 1) << RAM_WINDOW_SHIFT);
    }
    for (const MemoryRegion *region = config->regions; region < config->regions + MEMORY_REGIONS; region++) {
        if (region->size_bytes) {
            ram->has_regions = true;
            ram->top = higher(ram->top, region->start + region->size_bytes);
        }
    }

    uint8_t *space = sparse_create((size_t)RAM_CORE_DISTANCE + ram->top);
    ram->bytes = space ? space + RAM_CORE_DISTANCE : NULL;
    return space;
}

void ram_destroy(Ram *ram)
{
    if (ram->bytes)
        sparse_destroy(ram->bytes - RAM_CORE_DISTANCE, (size_t)RAM_CORE_DISTANCE + ram->top);
    ram->bytes = NULL;
}

const MemoryRegion *ram_region(const Ram *ram, uint32_t address)
{
    for (unsigned i = 0; i < MEMORY_REGIONS; i++) {
        const MemoryRegion *region = &ram->config.regions[i];
        if (address - region->start < region->size_bytes)
            return region;
    }
    return NULL;
}

uint32_t ram_end(const Ram *ram, uint32_t address)
{
    for (;;) {
        const MemoryRegion *region = ram_region(ram, address);
        uint32_t window = address >> RAM_WINDOW_SHIFT;
        if (address < ram->config.ram_bytes)
            address = ram->config.ram_bytes;
        else if (ram->windows.used[window])
            address = (window + 1) << RAM_WINDOW_SHIFT;
        else if (region)
            address = region->start + region->size_bytes;
        else
            return address;
    }
}

bool ram_holds(const Ram *ram, uint32_t address, uint32_t size)
{
    return size <= ram_end(ram, address) - address;
}
