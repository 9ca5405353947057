/* The boot data of the `taskset` workload, laid out alike on the host and in the guest. */
#pragma once

#include <stdint.h>

enum { LPARM_TASKSET_MAX_TASKS = 200, LPARM_TASKSET_NAME_SIZE = 48 };

typedef struct LparmTasksetTask {
    char name[LPARM_TASKSET_NAME_SIZE];
    uint64_t start_ns; /* of its first frame, from the set's time zero */
    uint64_t period_ns, deadline_ns;
    uint32_t frames;
    uint32_t worst_cycles, estimate_cycles;
    uint32_t first_work, work_count; /* its part of the work list, used in turn */
    uint32_t unused;
} LparmTasksetTask;

/* The work list follows the tasks: `work_count` frame sizes, in cycles. */
typedef struct LparmTaskset {
    uint32_t task_count, work_count;
    LparmTasksetTask tasks[];
} LparmTaskset;

static inline const uint32_t *lparm_taskset_work(const LparmTaskset *set, const LparmTasksetTask *task)
{
    return (const uint32_t *)&set->tasks[set->task_count] + task->first_work;
}
