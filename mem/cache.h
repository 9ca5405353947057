/* The unified cache. It holds tags only, since data always lives in RAM, and it knows nothing of time. */
#pragma once

#include "mem/config.h"

#include <stdbool.h>
#include <stddef.h>

#define CACHE_NO_LINE UINT32_MAX

typedef struct CacheWay {
    uint32_t line; /* the address divided by the line size, or CACHE_NO_LINE */
    uint32_t dirty;
    uint64_t used; /* for LRU: higher is later */
} CacheWay;

typedef struct CacheSet {
    uint32_t next;   /* for round-robin: the way to replace */
    uint32_t latest; /* for LRU: the line used last */
} CacheSet;

typedef struct Cache {
    CacheConfig config;
    uint32_t line_shift, set_count, way_count; /* way_count is of all the sets together */
    CacheWay *ways;
    CacheSet *sets;
    uint64_t clock;     /* counts uses for LRU, and is the generator for random replacement */
    uint16_t *way_of;   /* for each line of RAM: 1 + its way within its set, or 0 */
    size_t way_of_size; /* in bytes */
} Cache;

bool cache_create(Cache *cache, const CacheConfig *config, uint32_t ram_top);
void cache_destroy(Cache *cache);

/* Where a line of RAM is held, or NULL. */
CacheWay *cache_find(const Cache *cache, uint32_t line);
/* Whether a hit on a line that is held would change the order of replacement. */
bool cache_hit_matters(const Cache *cache, uint32_t line);
/* Records a hit. Returns the line whose hits matter from now on, or CACHE_NO_LINE. */
uint32_t cache_touch(Cache *cache, CacheWay *way);
/* Brings a line in, clean. `victim` gets what it replaced. */
CacheWay *cache_fill(Cache *cache, uint32_t line, CacheWay *victim);
void cache_drop(Cache *cache, CacheWay *way);

size_t cache_saved_size(const Cache *cache);
void cache_save(const Cache *cache, uint8_t *saved);
void cache_restore(Cache *cache, const uint8_t *saved);
