/* AVG_N (Pering, Burd and Brodersen, 1998): Weiser's thresholds, on an exponential average of the load. */
#include <lparm/policy.h>

static LparmInterval interval;
static LparmThresholds rule;
static uint32_t n, average_millionths, speed_khz;

static void start(LparmSystem *system)
{
    interval = (LparmInterval){.length_ns = lparm_setting("policy.interval") * LPARM_US};
    rule = lparm_thresholds();
    n = lparm_setting("policy.n");
    average_millionths = rule.aim * 1000;
    speed_khz = system->max_khz;
}

static uint32_t choose(LparmSystem *system)
{
    if (lparm_interval_ended(&interval, system)) {
        average_millionths = (average_millionths * n + interval.busy_thousandths * 1000) / (n + 1);
        speed_khz = lparm_step_speed(system, &rule, speed_khz, average_millionths / 1000);
    }
    return speed_khz;
}

const LparmPolicy lparm_policy = {.start = start, .choose = choose};
