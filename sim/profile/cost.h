/* What a piece of a run has used. All of it is whole numbers, so every breakdown adds up exactly. */
#pragma once

#include "devices/meter.h"

typedef struct Cost {
    Wide energy_aj;
    uint64_t instructions, cycles, stall_cycles; /* `cycles` includes the stalls */
    uint64_t misses;                             /* that filled a cache line */
} Cost;

static inline void cost_add(Cost *sum, const Cost *part)
{
    sum->energy_aj += part->energy_aj;
    sum->instructions += part->instructions;
    sum->cycles += part->cycles;
    sum->stall_cycles += part->stall_cycles;
    sum->misses += part->misses;
}

static inline bool cost_is_zero(const Cost *cost)
{
    return cost->energy_aj == 0 && cost->cycles == 0 && cost->instructions == 0;
}

/* Decimal digits, returned by value, since printf knows no 128-bit numbers. */
typedef struct Digits {
    char text[40];
} Digits;

Digits wide_digits(Wide value);

/* `part` of `whole` as "12.3%". */
Digits energy_share(Wide part, Wide whole);
