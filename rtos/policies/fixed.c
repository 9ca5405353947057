/* Always one speed. */
#include <lparm/policy.h>

static uint32_t choose(LparmSystem *system)
{
    (void)system;
    return lparm_setting("policy.speed");
}

const LparmPolicy lparm_policy = {.choose = choose};
