#include "mem/cache.h"

#include "mem/ram.h"

#include <stdlib.h>
#include <string.h>

bool cache_create(Cache *cache, const CacheConfig *config, uint32_t ram_top)
{
    *cache = (Cache){.config = *config};
    if (config->size_bytes == 0)
        return true;

    cache->line_shift = (uint32_t)__builtin_ctz(config->line_bytes);
    cache->way_count = config->size_bytes / config->line_bytes;
    cache->set_count = cache->way_count / config->ways;
    cache->clock = config->replacement == CACHE_RANDOM ? config->seed : 0;
    cache->way_of_size = (size_t)(ram_top >> cache->line_shift) * sizeof *cache->way_of;
    cache->way_of = sparse_create(cache->way_of_size);
    cache->ways = calloc(cache->way_count, sizeof *cache->ways);
    cache->sets = calloc(cache->set_count, sizeof *cache->sets);
    if (!cache->way_of || !cache->ways || !cache->sets)
        return false;

    for (uint32_t i = 0; i < cache->way_count; i++)
        cache->ways[i].line = CACHE_NO_LINE;
    for (uint32_t i = 0; i < cache->set_count; i++)
        cache->sets[i].latest = CACHE_NO_LINE;
    return true;
}

void cache_destroy(Cache *cache)
{
    sparse_destroy(cache->way_of, cache->way_of_size);
    free(cache->ways);
    free(cache->sets);
    *cache = (Cache){0};
}

bool cache_hit_matters(const Cache *cache, uint32_t line)
{
    return cache->config.replacement == CACHE_LRU && cache->sets[cache_set_of(cache, line)].latest != line;
}

uint32_t cache_touch(Cache *cache, CacheWay *way)
{
    CacheSet *set = &cache->sets[cache_set_of(cache, way->line)];
    uint32_t previous = set->latest;
    if (previous == way->line)
        return CACHE_NO_LINE;
    set->latest = way->line;
    way->used = ++cache->clock;
    return previous;
}

uint32_t cache_choose(Cache *cache, uint32_t set)
{
    const CacheWay *ways = &cache->ways[(size_t)set * cache->config.ways];
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < cache->config.ways; i++) {
        if (ways[i].line == CACHE_NO_LINE)
            return i;
        if (ways[i].used < ways[chosen].used)
            chosen = i;
    }
    if (cache->config.replacement == CACHE_LRU)
        return chosen;

    /* Knuth's 64-bit congruential generator, whose high bits are the good ones. */
    cache->clock = cache->clock * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((cache->clock >> 32) * cache->config.ways >> 32);
}

void cache_drop(Cache *cache, CacheWay *way)
{
    if (way->line == CACHE_NO_LINE)
        return;
    CacheSet *set = &cache->sets[cache_set_of(cache, way->line)];
    if (set->latest == way->line)
        set->latest = CACHE_NO_LINE;
    cache->way_of[way->line] = 0;
    *way = (CacheWay){.line = CACHE_NO_LINE};
}

size_t cache_saved_size(const Cache *cache)
{
    if (cache->way_count == 0)
        return 0;
    return sizeof cache->clock + cache->way_count * sizeof(CacheWay) + cache->set_count * sizeof(CacheSet);
}

void cache_save(const Cache *cache, uint8_t *saved)
{
    if (cache->way_count == 0)
        return;
    saved = mempcpy(saved, &cache->clock, sizeof cache->clock);
    saved = mempcpy(saved, cache->ways, cache->way_count * sizeof(CacheWay));
    memcpy(saved, cache->sets, cache->set_count * sizeof(CacheSet));
}

void cache_restore(Cache *cache, const uint8_t *saved)
{
    if (cache->way_count == 0)
        return;
    for (uint32_t i = 0; i < cache->way_count; i++)
        cache_drop(cache, &cache->ways[i]);

    size_t ways_size = cache->way_count * sizeof(CacheWay);
    memcpy(&cache->clock, saved, sizeof cache->clock);
    memcpy(cache->ways, saved + sizeof cache->clock, ways_size);
    memcpy(cache->sets, saved + sizeof cache->clock + ways_size, cache->set_count * sizeof(CacheSet));
    for (uint32_t i = 0; i < cache->way_count; i++)
        if (cache->ways[i].line != CACHE_NO_LINE)
            cache->way_of[cache->ways[i].line] = (uint16_t)(i % cache->config.ways + 1);
}
