/* Holds the tasks' mean load, and goes faster only for a frame that is late. */
#include <lparm/policy.h>

static uint32_t choose(LparmSystem *system)
{
    uint32_t speed_khz = system->rate_khz;
    for (const LparmTask *task = system->tasks; task; task = task->next) {
        if (task->state == LPARM_TASK_ACTIVE &&
            (!task->estimate_cycles || task->deadline_ns <= system->now_ns))
            return system->max_khz;
        if (lparm_has_frame(task))
            speed_khz += lparm_speed_for(task->estimate_cycles, task->period_ns);
    }
    return speed_khz;
}

const LparmPolicy lparm_policy = {.triggers = LPARM_ON_FRAMES | LPARM_ON_TIMES, .choose = choose};
