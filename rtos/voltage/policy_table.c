#include "rtos/voltage/policy_table.h"

#include <lparm/policy_names.h>
#include <string.h>

extern const LparmPolicy lparm_policy __attribute__((weak));

#define DECLARE(name) extern const LparmPolicy lparm_policy_##name;
LPARM_POLICIES(DECLARE)

#define ROW(name) {#name, &lparm_policy_##name},
static const struct {
    const char *name;
    const LparmPolicy *policy;
} policies[] = {LPARM_POLICIES(ROW){LPARM_CUSTOM_POLICY, &lparm_policy}};

const LparmPolicy *policy_named(const char *name)
{
    for (size_t i = 0; i < sizeof policies / sizeof *policies; i++)
        if (strcmp(name, policies[i].name) == 0)
            return policies[i].policy;
    return NULL;
}
