/* Always the top speed: what the others are measured against. */
#include <lparm/policy.h>

static uint32_t choose(LparmSystem *system)
{
    return system->max_khz;
}

const LparmPolicy lparm_policy = {.choose = choose};
