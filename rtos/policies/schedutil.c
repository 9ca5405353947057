/* Linux's schedutil governor: some headroom above a decaying average of the utilisation. Utilisation is in
 * cycles per time, so it means the same at every speed. */
#include <lparm/policy.h>

#define ONE  (UINT64_C(1) << 31)
#define LN_2 UINT64_C(1488522236) /* of ONE */

enum { SQUARINGS = 12, FRACTION_BITS = 8 };

static LparmInterval tick;
static uint32_t headroom;    /* in thousandths */
static uint64_t decay;       /* at each tick, of ONE */
static uint64_t utilisation; /* in kHz, with FRACTION_BITS */

/* 2^(-tick / half-life), as (1 - x / n)^n for a large n. */
static uint64_t decay_for(uint32_t tick_us, uint32_t half_life_us)
{
    uint64_t factor = lparm_left(ONE, LN_2 * tick_us / half_life_us >> SQUARINGS);
    for (int i = 0; i < SQUARINGS; i++)
        factor = factor * factor / ONE;
    return factor;
}

static void start(LparmSystem *system)
{
    (void)system;
    uint32_t tick_us = lparm_setting("policy.tick");
    tick = (LparmInterval){.length_ns = tick_us * LPARM_US};
    headroom = lparm_setting("policy.headroom");
    decay = decay_for(tick_us, lparm_setting("policy.half_life"));
}

static uint32_t choose(LparmSystem *system)
{
    if (lparm_interval_ended(&tick, system)) {
        uint64_t sample = (uint64_t)lparm_speed_for(tick.cycles, tick.length_ns) << FRACTION_BITS;
        utilisation = (utilisation * decay + sample * (ONE - decay)) / ONE;
    }
    return (uint32_t)((utilisation >> FRACTION_BITS) * headroom / 1000);
}

const LparmPolicy lparm_policy = {.start = start, .choose = choose};
