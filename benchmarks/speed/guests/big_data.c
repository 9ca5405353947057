/* Data larger than the cache: a radix sort, a hash table of counts, and a filter down an image's columns. */
#include "benchmarks/speed/guests/workload.h"

enum { KEYS = 32 * 1024, TABLE_BITS = 18, PROBES = 4, IMAGE_SIDE = 720, STRIP_COLUMNS = 48 };

typedef struct Counter {
    uint32_t key, count;
} Counter;

static uint32_t keys[KEYS], spare_keys[KEYS];
static Counter counters[1 << TABLE_BITS];
static uint16_t image[IMAGE_SIDE][IMAGE_SIDE];

static void sort_by_byte(const uint32_t *from, uint32_t *to, unsigned shift)
{
    uint32_t starts[256 + 1] = {0};
    for (int i = 0; i < KEYS; i++)
        starts[(from[i] >> shift & 0xFF) + 1]++;
    for (int byte = 1; byte < 256; byte++)
        starts[byte] += starts[byte - 1];
    for (int i = 0; i < KEYS; i++)
        to[starts[from[i] >> shift & 0xFF]++] = from[i];
}

/* When the key's few places are taken, it displaces the last of them. */
static uint32_t count_key(uint32_t key)
{
    uint32_t place = key * 2654435761u >> (32 - TABLE_BITS);
    for (int probe = 1; probe < PROBES && counters[place].count && counters[place].key != key; probe++)
        place = (place + 1) % (1 << TABLE_BITS);
    if (counters[place].key != key)
        counters[place] = (Counter){key, 0};
    return ++counters[place].count;
}

static uint32_t smooth_strip(uint32_t first_column)
{
    uint32_t level = 0;
    for (uint32_t column = first_column; column < first_column + STRIP_COLUMNS; column++) {
        for (int row = 0; row < IMAGE_SIDE; row++) {
            level = (3 * level + image[row][column] + (keys[row] & 0xFFF)) / 4;
            image[row][column] = (uint16_t)level;
        }
    }
    return level;
}

static uint32_t run_round(uint32_t seed)
{
    for (int i = 0; i < KEYS; i++)
        keys[i] = next_random(&seed);
    for (unsigned shift = 0; shift < 32; shift += 16) {
        sort_by_byte(keys, spare_keys, shift);
        sort_by_byte(spare_keys, keys, shift + 8);
    }
    for (int i = 0; i < KEYS; i++)
        seed = fold(seed, count_key(keys[i] >> 14));
    uint32_t level = smooth_strip(random_below(&seed, IMAGE_SIDE - STRIP_COLUMNS));
    return fold(seed, level);
}

const Workload big_data_workload = {run_round, 250};
