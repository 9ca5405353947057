/* Look-ahead EDF (Pillai and Shin, 2001): puts off all the worst-case work that the top speed could still do
 * after the next deadline, and runs just fast enough for the rest. */
#include <lparm/policy.h>

enum { MOST_TASKS = 256 };

typedef struct Entry {
    uint64_t deadline_ns;
    uint32_t left_cycles, utilisation_khz;
} Entry;

static Entry entries[MOST_TASKS]; /* by rising deadline */

static void insert(size_t count, Entry entry)
{
    for (; count && entries[count - 1].deadline_ns > entry.deadline_ns; count--)
        entries[count] = entries[count - 1];
    entries[count] = entry;
}

/* The cycles that cannot wait until after the first deadline. `taken_khz` starts as every task's share. */
static uint64_t urgent_cycles(size_t count, uint32_t taken_khz, uint32_t max_khz)
{
    uint64_t urgent = 0;
    while (count--) {
        const Entry *entry = &entries[count];
        uint64_t span_ns = entry->deadline_ns - entries[0].deadline_ns;
        taken_khz -= entry->utilisation_khz;
        uint64_t room = lparm_cycles_in((uint32_t)lparm_left(max_khz, taken_khz), span_ns);
        uint64_t deferred = entry->left_cycles < room ? entry->left_cycles : room;
        urgent += entry->left_cycles - deferred;
        if (deferred)
            taken_khz += lparm_speed_for(deferred, span_ns);
    }
    return urgent;
}

static uint32_t choose(LparmSystem *system)
{
    size_t count = 0;
    uint32_t taken_khz = system->rate_khz;
    for (const LparmTask *task = system->tasks; task; task = task->next) {
        bool active = task->state == LPARM_TASK_ACTIVE;
        if (active && (!task->worst_cycles || task->deadline_ns <= system->now_ns))
            return system->max_khz;
        if (!lparm_has_frame(task))
            continue;
        /* A task that is done has no work left until its next start. */
        Entry entry = {active ? task->deadline_ns : task->start_ns,
                       active ? (uint32_t)lparm_left(task->worst_cycles, task->done_cycles) : 0,
                       lparm_speed_for(task->worst_cycles, task->period_ns)};
        taken_khz += entry.utilisation_khz;
        insert(count++, entry);
    }
    if (!count)
        return system->rate_khz;
    return system->rate_khz + lparm_speed_for(urgent_cycles(count, taken_khz, system->max_khz),
                                              entries[0].deadline_ns - system->now_ns);
}

const LparmPolicy lparm_policy = {.triggers = LPARM_ON_FRAMES | LPARM_ON_TIMES, .choose = choose};
