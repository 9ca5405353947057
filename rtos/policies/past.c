/* PAST (Weiser, Welch, Demers and Shenker, 1994): expects the next interval to be like the last. */
#include <lparm/policy.h>

static LparmInterval interval;
static LparmThresholds rule;
static uint32_t speed_khz;

static void start(LparmSystem *system)
{
    interval = (LparmInterval){.length_ns = lparm_setting("policy.interval") * LPARM_US};
    rule = lparm_thresholds();
    speed_khz = system->max_khz;
}

/* Weiser read the work left undone from a trace. A live kernel has only its estimates, and knows that a
 * frame which has not ended needs at least one more cycle. */
static uint64_t backlog_cycles(const LparmSystem *system)
{
    uint64_t cycles = 0;
    for (const LparmTask *task = system->tasks; task; task = task->next)
        if ((task->state == LPARM_TASK_ACTIVE || task->state == LPARM_TASK_RATE) && !task->blocked)
            cycles += 1 + lparm_left(task->estimate_cycles, task->done_cycles);
    return cycles;
}

static uint32_t choose(LparmSystem *system)
{
    if (!lparm_interval_ended(&interval, system))
        return speed_khz;
    if (backlog_cycles(system) > lparm_cycles_in(speed_khz, interval.idle_ns))
        speed_khz = system->max_khz;
    else
        speed_khz = lparm_step_speed(system, &rule, speed_khz, interval.busy_thousandths);
    return speed_khz;
}

const LparmPolicy lparm_policy = {.start = start, .choose = choose};
