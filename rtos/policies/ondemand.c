/* Linux's ondemand governor: the top speed above a threshold of load, and in proportion below it. */
#include <lparm/policy.h>

static LparmInterval interval;
static uint32_t up_threshold; /* in thousandths */

static void start(LparmSystem *system)
{
    (void)system;
    interval = (LparmInterval){.length_ns = lparm_setting("policy.interval") * LPARM_US};
    up_threshold = lparm_setting("policy.up_threshold");
}

static uint32_t choose(LparmSystem *system)
{
    if (!lparm_interval_ended(&interval, system))
        return system->speed_khz;
    if (interval.busy_thousandths > up_threshold)
        return system->max_khz;
    return system->min_khz + (system->max_khz - system->min_khz) * interval.busy_thousandths / 1000;
}

const LparmPolicy lparm_policy = {.start = start, .choose = choose};
