/* The memory system's life cycle, and all that the host does to it. */
#include "mem/marks.h"

#include <stdlib.h>
#include <string.h>

static uint32_t page_count(const Memory *memory)
{
    return memory->ram.top >> RAM_PAGE_SHIFT;
}

static void find_usual_top(Memory *memory)
{
    const CacheConfig *cache = &memory->cache.config;
    bool usual = memory->state.cache_on && cache->replacement == CACHE_ROUND_ROBIN &&
                 cache->line_bytes == RAM_GRANULE_BYTES && !memory->ram.has_regions && !memory->watch_count;
    memory->usual_top = usual ? ram_end(&memory->ram, 0) : 0;
}

bool memory_create(Memory *memory, const MemoryConfig *config, const RamWindows *windows)
{
    memset(memory, 0, sizeof *memory);
    memory->state.bus.config = config->bus;
    memory->state.cache_on = config->cache.size_bytes > 0;
    if (ram_create(&memory->ram, config, windows) &&
        cache_create(&memory->cache, &config->cache, memory->ram.top))
        memory->pages = calloc(page_count(memory), 1);
    if (memory->pages)
        find_usual_top(memory);
    else
        memory_destroy(memory);
    return memory->pages;
}

void memory_destroy(Memory *memory)
{
    free(memory->pages);
    memory->pages = NULL;
    cache_destroy(&memory->cache);
    ram_destroy(&memory->ram);
}

void marks_clear_all(Memory *memory)
{
    for (uint32_t i = 0; i < memory->cache.way_count; i++)
        marks_clear_line(memory, memory->cache.ways[i].line);
    for (uint32_t page = 0; memory->has_pages_on_chip && page < page_count(memory); page++) {
        if (!(memory->pages[page] & PAGE_ON_CHIP))
            continue;
        memory->pages[page] ^= PAGE_ON_CHIP;
        for (uint32_t offset = 0; offset < MEMORY_PAGE_BYTES; offset += RAM_GRANULE_BYTES)
            marks_clear_granule(memory, (page << RAM_PAGE_SHIFT) + offset);
    }
}

void memory_mark_code(Memory *memory, uint32_t address, bool holds_code)
{
    uint8_t *marks = &MEMORY_QUIET(memory->ram.bytes, address);
    *marks = (uint8_t)((*marks & (ACCESS_READ | ACCESS_FETCH)) | (holds_code ? MEMORY_HOLDS_CODE : 0));
}

void memory_switch_cache(Memory *memory, bool on)
{
    marks_clear_all(memory);
    memory->state.cache_on = on && memory->cache.way_count > 0;
    find_usual_top(memory);
}

bool memory_read(const Memory *memory, uint32_t address, void *bytes, uint32_t size)
{
    if (!ram_holds(&memory->ram, address, size))
        return false;
    if (size)
        memcpy(bytes, memory->ram.bytes + address, size);
    return true;
}

bool memory_write(Memory *memory, uint32_t address, const void *bytes, uint32_t size)
{
    if (!ram_holds(&memory->ram, address, size))
        return false;
    for (uint32_t at = address, end = address + size; at < end;) {
        uint32_t next = (at | (RAM_GRANULE_BYTES - 1)) + 1;
        marks_note_write(memory, at, (next < end ? next : end) - at);
        at = next;
    }
    if (size)
        memmove(memory->ram.bytes + address, bytes, size);
    return true;
}

bool memory_read_text(const Memory *memory, uint32_t address, char *text, size_t capacity)
{
    size_t available = ram_end(&memory->ram, address) - address, length = 0;
    for (; length < available && length + 1 < capacity && memory->ram.bytes[address + length]; length++)
        text[length] = (char)memory->ram.bytes[address + length];
    text[length] = '\0';
    return length < available;
}

void memory_watch(Memory *memory, const Watch *watches, size_t count)
{
    if (count)
        marks_clear_all(memory);
    memory->watches = watches;
    memory->watch_count = count;
    memory->hit.watch = NULL;
    find_usual_top(memory);
}

void memory_take_written_pages(Memory *memory, void (*visit)(void *context, uint32_t address), void *context)
{
    for (uint32_t page = 0; page < page_count(memory); page++) {
        if (!(memory->pages[page] & PAGE_WRITTEN))
            continue;
        memory->pages[page] ^= PAGE_WRITTEN;
        uint8_t *marks = &MEMORY_QUIET(memory->ram.bytes, page << RAM_PAGE_SHIFT);
        for (unsigned i = 0; i < MEMORY_PAGE_BYTES / RAM_GRANULE_BYTES; i++)
            marks[i] &= (uint8_t)~ACCESS_WRITE;
        visit(context, page << RAM_PAGE_SHIFT);
    }
}

size_t memory_saved_size(const Memory *memory)
{
    return sizeof memory->state + cache_saved_size(&memory->cache);
}

void memory_save(const Memory *memory, uint8_t *saved)
{
    cache_save(&memory->cache, mempcpy(saved, &memory->state, sizeof memory->state));
}

void memory_restore(Memory *memory, const uint8_t *saved)
{
    marks_clear_all(memory);
    memcpy(&memory->state, saved, sizeof memory->state);
    cache_restore(&memory->cache, saved + sizeof memory->state);
    find_usual_top(memory);
}
