/* The memory system as the core sees it: RAM behind a cache, a write buffer and a bus.
 *
 * Most accesses change nothing here and stall for nothing. A map marks the 32-byte granules where that is
 * so, and there the core goes straight to RAM. Everywhere else it calls memory_access first. The map is
 * only a short cut: clearing a mark never changes a result. */
#pragma once

#include "mem/bus.h"
#include "mem/cache.h"
#include "mem/ram.h"

typedef enum Access { ACCESS_READ = 1, ACCESS_WRITE = 2, ACCESS_FETCH = 4 } Access;

/* A granule's byte in the map holds the Access bits that are quiet there, and this one. */
enum { MEMORY_HOLDS_CODE = 8 };

#define MEMORY_QUIET(ram_bytes, address)                                                                     \
    ((ram_bytes)[(ptrdiff_t)((address) >> RAM_GRANULE_SHIFT) - RAM_MAP_BYTES])

/* The core's ear on granules that hold code which it has decoded. */
typedef struct CodeListener {
    void *context;
    void (*fetch_matters)(void *context, uint32_t granule);          /* fetches there are no longer quiet */
    void (*written)(void *context, uint32_t address, uint32_t size); /* within one granule */
} CodeListener;

typedef struct Watch {
    uint32_t address, size;
    uint32_t accesses; /* ACCESS_READ, ACCESS_WRITE or both */
} Watch;

typedef struct WatchHit {
    const Watch *watch; /* the first that was hit, or NULL. Whoever watches clears it */
    uint32_t address;
    Access access;
} WatchHit;

/* Plain data. With the cache's own, and RAM, it is all that there is to save. */
typedef struct MemoryState {
    Bus bus;
    bool cache_on;
    uint64_t fills, fetch_fills, writebacks, write_misses;
} MemoryState;

typedef struct Memory {
    MemoryState state;
    /* The usual case is a round-robin cache with lines of one granule, no region and no watchpoint.
     * While it holds, this is the end of the RAM at address 0. Otherwise it is 0. */
    uint32_t usual_top;
    Ram ram;
    Cache cache;
    CodeListener code;
    const Watch *watches;
    size_t watch_count;
    WatchHit hit;
    bool has_pages_on_chip;
    uint8_t *pages; /* PAGE_* bits for each page */
} Memory;

bool memory_create(Memory *memory, const MemoryConfig *config, const RamWindows *windows);
void memory_destroy(Memory *memory);

/* Accounts for one aligned access to RAM at cycle `now`, and returns its stall. It moves no data. */
uint32_t memory_access(Memory *memory, uint32_t address, uint32_t size, Access access, uint64_t now);
/* The same for a device's register. */
uint32_t memory_device_access(Memory *memory, uint32_t address, uint32_t size, Access access, uint64_t now);

/* How many bytes of code one fetch vouches for: those after it in the same span cost nothing. */
uint32_t memory_fetch_span(const Memory *memory, uint32_t address);
/* Whether no access to RAM can ever stall or fill a line. */
bool memory_is_ideal(const Memory *memory);
/* Asks for the CodeListener to hear of a granule, or no longer. */
void memory_mark_code(Memory *memory, uint32_t address, bool holds_code);

void memory_switch_cache(Memory *memory, bool on);
/* Writes a way back if it is dirty (`clean`), forgets it (`drop`), or both. Returns the stall. */
uint32_t memory_maintain(Memory *memory, CacheWay *way, bool clean, bool drop, uint64_t now);

/* For the host and for devices: these take no time and leave the cache alone.
 * They fail, and do nothing, unless the whole range is RAM. */
bool memory_read(const Memory *memory, uint32_t address, void *bytes, uint32_t size);
bool memory_write(Memory *memory, uint32_t address, const void *bytes, uint32_t size);
/* Cuts a longer text short, and always ends it with a NUL. False if RAM ends first. */
bool memory_read_text(const Memory *memory, uint32_t address, char *text, size_t capacity);

/* Replaces the watchpoints. The list must outlive its use. A hit stops the core after the instruction. */
void memory_watch(Memory *memory, const Watch *watches, size_t count);

/* Calls `visit` with the address of each page that may have been written since the last call. */
void memory_take_written_pages(Memory *memory, void (*visit)(void *context, uint32_t address), void *context);

/* Everything but what RAM holds. */
size_t memory_saved_size(const Memory *memory);
void memory_save(const Memory *memory, uint8_t *saved);
void memory_restore(Memory *memory, const uint8_t *saved);
