/* The policies that a program can choose from at boot. */
#pragma once

#include <lparm/policy.h>

/* NULL if there is none such. "custom" is the `lparm_policy` that was linked into the program. */
const LparmPolicy *policy_named(const char *name);
