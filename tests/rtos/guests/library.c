/* newlib from several threads, each of which breaks in on the less urgent ones at odd moments. */
#include "tests/rtos/guests/scenario.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { TURNS = 300, BLOCKS = 16 };

static void pause_oddly(const char *name, unsigned turn)
{
    if (*name != 'a')
        lparm_sleep((uint64_t)(turn * 7919 % 97) * 3 * LPARM_US);
}

static void print_lines(void *name)
{
    for (unsigned turn = 0; turn < TURNS; turn++) {
        printf("%s %u %.3f the quick brown fox\n", (char *)name, turn, turn / 8.0);
        puts("and the lazy dog");
        pause_oddly(name, turn);
    }
}

static void start_three(void (*function)(void *))
{
    START(function, "a");
    START(function, "b", PRIORITY(0));
    START(function, "c", PRIORITY(1));
}

static void printing(void)
{
    start_three(print_lines);
}

static void churn_heap(void *name)
{
    char mark = *(char *)name, *blocks[BLOCKS] = {0};
    size_t sizes[BLOCKS] = {0};
    unsigned spoilt = 0;
    for (unsigned turn = 0; turn < (mark == 'a' ? 20 * TURNS : 2 * TURNS); turn++) {
        unsigned slot = turn * 5 % BLOCKS;
        spoilt += sizes[slot] && (blocks[slot][0] != mark || blocks[slot][sizes[slot] - 1] != mark);
        free(blocks[slot]);
        sizes[slot] = 1 + turn * 613 % 200;
        blocks[slot] = memset(malloc(sizes[slot]), mark, sizes[slot]);
        pause_oddly(name, turn);
    }
    for (unsigned slot = 0; slot < BLOCKS; slot++)
        free(blocks[slot]);
    printf("%u ", spoilt);
}

static void allocating(void)
{
    start_three(churn_heap);
}

static void keep_errno(void *name)
{
    errno = *(char *)name;
    lparm_sleep(LPARM_MS);
    putchar(errno);
}

static void own_errno(void)
{
    start_three(keep_errno);
}

static void heap_runs_out(void)
{
    unsigned mebibytes = 0;
    void **last = NULL;
    for (void **block; (block = malloc(1 << 20)); last = block, mebibytes++)
        *block = last;
    printf("%u %s", mebibytes, errno == ENOMEM ? "ENOMEM" : "other");
    free(last);
}

const Scenario scenarios[] = {
    SCENARIO(printing), SCENARIO(allocating), SCENARIO(own_errno), SCENARIO(heap_runs_out), {0},
};
