/* The paper's policy (Pering, Burd and Brodersen, 2000): the lowest speed at which every task, taken in
 * deadline order, would finish in time if all could run now. */
#include <lparm/policy.h>

#define SHORTEST_RECHECK_NS  LPARM_MS
#define UNHURRIED_RECHECK_NS (20 * LPARM_MS)

static bool smoothing, reserving;

static void start(LparmSystem *system)
{
    smoothing = lparm_setting("policy.smoothing");
    system->by_limit = smoothing;
    reserving = lparm_setting("policy.reserve");
    if (!reserving)
        system->triggers |= LPARM_ON_BLOCKING;
}

/* A frame may outgrow its estimate, so look again after a quarter of its relative deadline. Until it is late
 * there is no hurry: the deadline itself brings a decision. */
static void plan_recheck(LparmSystem *system, const LparmTask *task)
{
    uint64_t wait_ns = (task->deadline_ns - task->start_ns) / 4;
    uint64_t least_ns = system->now_ns < task->deadline_ns ? UNHURRIED_RECHECK_NS : SHORTEST_RECHECK_NS;
    uint64_t wake_ns = system->now_ns + (wait_ns > least_ns ? wait_ns : least_ns);
    if (wake_ns < system->wake_ns)
        system->wake_ns = wake_ns;
}

static uint32_t choose(LparmSystem *system)
{
    uint32_t speed_khz = (uint32_t)lparm_left(system->min_khz, system->rate_khz);
    uint64_t work = 0;
    for (const LparmTask *task = system->tasks; task; task = task->next) {
        bool active = task->state == LPARM_TASK_ACTIVE;
        if (!lparm_has_frame(task) || (!reserving && (!active || task->blocked)))
            continue;
        if (active && !task->estimate_cycles)
            return system->max_khz;

        uint64_t deadline_ns = smoothing ? task->limit_ns : task->deadline_ns;
        work += lparm_left(task->estimate_cycles, task->done_cycles);
        if (smoothing)
            work += task->estimate_cycles;
        speed_khz = lparm_speed_at_least(speed_khz, work, lparm_left(deadline_ns, system->now_ns));
        if (active)
            plan_recheck(system, task);
    }
    return speed_khz + system->rate_khz;
}

const LparmPolicy lparm_policy = {
    .triggers = LPARM_ON_FRAMES | LPARM_ON_TIMES, .start = start, .choose = choose};
