#include "sim/machine/settings.h"

#define AT(field) offsetof(Settings, policy.field)

const char *const policy_names[] = {"lparm",     "max",   "fixed", "past",   "avgn",   "ondemand",
                                    "schedutil", "ccedf", "laedf", "steady", "custom", NULL};

const Setting policy_setting_rows[] = {
    {"policy.name", SETTING_CHOICE, AT(name), "lparm", 0, 0, SOURCE_PAPER, "The kernel's voltage policy",
     policy_names},
    {"policy.speed", SETTING_KHZ, AT(speed_khz), "40MHz", 1, SUPPLY_MAX_KHZ, SOURCE_ASSUMED,
     "The speed that the fixed policy holds", NULL},
    {0},
};
