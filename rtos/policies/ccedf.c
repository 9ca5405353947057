/* Cycle-conserving EDF (Pillai and Shin, 2001): the sum of the tasks' utilisations. A task counts with its
 * worst case from each start, and with what it really used from the frame's end to the next start. */
#include <lparm/policy.h>

/* A deadline shorter than the period takes its place, which keeps the test safe. */
static uint32_t utilisation_khz(const LparmTask *task, uint32_t cycles, uint64_t relative_ns)
{
    return lparm_speed_for(cycles, relative_ns < task->period_ns ? relative_ns : task->period_ns);
}

static uint32_t choose(LparmSystem *system)
{
    uint32_t speed_khz = system->rate_khz;
    for (const LparmTask *task = system->tasks; task; task = task->next) {
        if (task->state == LPARM_TASK_ACTIVE) {
            if (!task->worst_cycles || task->deadline_ns <= system->now_ns)
                return system->max_khz;
            speed_khz += utilisation_khz(task, task->worst_cycles, task->deadline_ns - task->start_ns);
        } else if (task->state != LPARM_TASK_RATE && system->now_ns < task->last_deadline_ns) {
            speed_khz +=
                utilisation_khz(task, task->last_cycles, task->last_deadline_ns - task->last_start_ns);
            if (task->last_deadline_ns < system->wake_ns)
                system->wake_ns = task->last_deadline_ns;
        }
    }
    return speed_khz;
}

const LparmPolicy lparm_policy = {.triggers = LPARM_ON_FRAMES | LPARM_ON_TIMES, .choose = choose};
