/* What the policies that sample the load have in common. */
#include <lparm/policy.h>

bool lparm_interval_ended(LparmInterval *interval, LparmSystem *system)
{
    uint64_t span_ns = lparm_left(system->now_ns, interval->begin_ns);
    bool ended = span_ns > 0 && span_ns >= interval->length_ns;
    if (ended) {
        interval->cycles = system->cycles - interval->begin_cycles;
        interval->idle_ns = system->idle_ns - interval->begin_idle_ns;
        interval->busy_thousandths = (uint32_t)(lparm_left(span_ns, interval->idle_ns) * 1000 / span_ns);
        interval->begin_ns = system->now_ns;
        interval->begin_cycles = system->cycles;
        interval->begin_idle_ns = system->idle_ns;
    }
    system->wake_ns = interval->begin_ns + interval->length_ns;
    return ended;
}

LparmThresholds lparm_thresholds(void)
{
    return (LparmThresholds){lparm_setting("policy.busy_high"), lparm_setting("policy.busy_low"),
                             lparm_setting("policy.step_up"), lparm_setting("policy.busy_aim")};
}

uint32_t lparm_step_speed(const LparmSystem *system, const LparmThresholds *rule, uint32_t speed_khz,
                          uint32_t busy_thousandths)
{
    if (busy_thousandths > rule->high) {
        speed_khz += system->max_khz * rule->step / 1000;
    } else if (busy_thousandths < rule->low) {
        uint32_t fall = (uint32_t)lparm_left(rule->aim, busy_thousandths);
        speed_khz = (uint32_t)lparm_left(speed_khz, system->max_khz * fall / 1000);
    }
    if (speed_khz < system->min_khz)
        return system->min_khz;
    return speed_khz < system->max_khz ? speed_khz : system->max_khz;
}
