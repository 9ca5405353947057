/* The settings of the guest kernel's voltage policy. The guest reads them through the boot device. */
#pragma once

#include "sim/machine/setting.h"

#include <stdint.h>

typedef struct PolicySettings {
    uint32_t name; /* an index into policy_names */
    uint32_t speed_khz;
} PolicySettings;

/* Ends in NULL. "custom" stands for the C file that --policy names. */
extern const char *const policy_names[];
extern const Setting policy_setting_rows[];
