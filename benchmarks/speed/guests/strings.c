/* String handling, much of it in the C library: makes a text, searches it, counts its words, spell-checks. */
#include "benchmarks/speed/guests/workload.h"

#include <ctype.h>
#include <string.h>

enum { TEXT_BYTES = 3000, WORD_BYTES = 16, TABLE_SIZE = 512, SEARCHES = 6 };

typedef struct Entry {
    const char *word;
    unsigned count;
} Entry;

static char text[TEXT_BYTES];
static Entry table[TABLE_SIZE];

static void make_word(char word[WORD_BYTES], uint32_t *seed)
{
    static const char *const syllables[] = {"an", "ter", "o", "ing", "sta", "re", "ment", "li"};
    char *end = word;
    for (uint32_t count = 1 + random_below(seed, 3); count > 0; count--)
        end = stpcpy(end, syllables[random_below(seed, 8)]);
}

static void make_text(uint32_t *seed)
{
    static const char *const separators[] = {" ", " ", " ", " ", " ", ", ", ". ", ".\n"};
    char *end = text;
    while (end < text + TEXT_BYTES - 2 * WORD_BYTES) {
        make_word(end, seed);
        if (random_below(seed, 8) == 0)
            *end = (char)toupper((unsigned char)*end);
        end = stpcpy(end + strlen(end), separators[random_below(seed, 8)]);
    }
}

static uint32_t count_occurrences(const char *word)
{
    uint32_t count = 0;
    for (const char *at = text; (at = strstr(at, word)); at++)
        count++;
    return count;
}

static void count_word(char *word)
{
    uint32_t hash = 0;
    for (char *letter = word; *letter; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
        hash = hash * 31 + (unsigned char)*letter;
    }
    while (table[hash % TABLE_SIZE].word && strcmp(table[hash % TABLE_SIZE].word, word) != 0)
        hash++;
    table[hash % TABLE_SIZE].word = word;
    table[hash % TABLE_SIZE].count++;
}

static unsigned edit_distance(const char *from, const char *to)
{
    uint8_t costs[WORD_BYTES] = {0};
    size_t length = strlen(to);
    for (size_t i = 0; i <= length; i++)
        costs[i] = (uint8_t)i;
    for (; *from; from++) {
        unsigned diagonal = costs[0]++;
        for (size_t i = 1; i <= length; i++) {
            unsigned replace = diagonal + (*from != to[i - 1]);
            unsigned gap = 1u + (costs[i] < costs[i - 1] ? costs[i] : costs[i - 1]);
            diagonal = costs[i];
            costs[i] = (uint8_t)(replace < gap ? replace : gap);
        }
    }
    return costs[length];
}

static uint32_t run_round(uint32_t seed)
{
    char wanted[WORD_BYTES], *rest;
    make_text(&seed);
    for (int i = 0; i < SEARCHES; i++) {
        make_word(wanted, &seed);
        seed = fold(seed, count_occurrences(wanted));
    }

    memset(table, 0, sizeof table);
    for (char *word = strtok_r(text, " ,.\n", &rest); word; word = strtok_r(NULL, " ,.\n", &rest))
        count_word(word);
    for (const Entry *entry = table; entry < table + TABLE_SIZE; entry++)
        if (entry->word)
            seed = fold(seed, entry->count * edit_distance(entry->word, wanted));
    return seed;
}

const Workload strings_workload = {run_round, 2100};
