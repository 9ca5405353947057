/* The Audio benchmark's cipher: encrypts a buffer under a new key, and decrypts it again. */
#include "benchmarks/audio/idea.h"
#include "benchmarks/speed/guests/workload.h"

enum { BUFFER_WORDS = 1024 };

static uint32_t buffer[BUFFER_WORDS];

static uint32_t apply_and_fold(const IdeaSchedule *schedule, uint32_t checksum)
{
    idea_apply(schedule, (uint8_t *)buffer, (uint8_t *)buffer, sizeof buffer);
    for (int i = 0; i < BUFFER_WORDS; i++)
        checksum = fold(checksum, buffer[i]);
    return checksum;
}

static uint32_t run_round(uint32_t seed)
{
    uint8_t key[IDEA_KEY_BYTES];
    for (int i = 0; i < IDEA_KEY_BYTES; i++)
        key[i] = (uint8_t)random_below(&seed, 256);
    for (int i = 0; i < BUFFER_WORDS; i++)
        buffer[i] = next_random(&seed);

    IdeaSchedule schedule;
    idea_schedule_encryption(&schedule, key);
    seed = apply_and_fold(&schedule, seed);
    idea_schedule_decryption(&schedule, key);
    return apply_and_fold(&schedule, seed);
}

const Workload idea_workload = {run_round, 1700};
