/* The kernel counts time in nanoseconds and speed in kilohertz: 40 * LPARM_MS, 40 * LPARM_MHZ. */
#pragma once

#include <stdint.h>

#define LPARM_US     UINT64_C(1000)
#define LPARM_MS     UINT64_C(1000000)
#define LPARM_SECOND UINT64_C(1000000000)
#define LPARM_NEVER  UINT64_MAX

#define LPARM_MHZ 1000u
