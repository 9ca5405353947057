/* Five of the other workloads in turn, all compiled as Thumb, as is their C library. */
#include "benchmarks/speed/guests/workload.h"

static uint32_t run_round(uint32_t seed)
{
    static const Workload *const parts[] = {&idea_workload, &pointers_workload, &states_workload,
                                            &calls_workload, &strings_workload};
    for (unsigned i = 0; i < sizeof parts / sizeof parts[0]; i++)
        seed = parts[i]->round(seed);
    return seed;
}

const Workload thumb_workload = {run_round, 260};
