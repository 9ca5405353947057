/* Speeds, spans and cycles, for policies. A kilohertz is one cycle a millisecond. */
#include <lparm/policy.h>

/* Longer spans count as this one, 73 minutes, so that a product with a speed fits in 64 bits. */
#define LONGEST_SPAN_NS ((UINT64_C(1) << 42) - 1)

uint32_t lparm_speed_at_least(uint32_t speed_khz, uint64_t cycles, uint64_t span_ns)
{
    if (span_ns > LONGEST_SPAN_NS)
        span_ns = LONGEST_SPAN_NS;
    uint64_t work = cycles * LPARM_MS;
    if (span_ns && (work <= speed_khz * span_ns || speed_khz >= LPARM_TOO_FAST_KHZ))
        return speed_khz;
    if (work >= LPARM_TOO_FAST_KHZ * span_ns)
        return LPARM_TOO_FAST_KHZ;
    return (uint32_t)((work + span_ns - 1) / span_ns);
}

uint32_t lparm_speed_for(uint64_t cycles, uint64_t span_ns)
{
    return lparm_speed_at_least(0, cycles, span_ns);
}

uint64_t lparm_cycles_in(uint32_t speed_khz, uint64_t span_ns)
{
    /* Dividing by a million is multiplying by this, and dividing by 2^51. */
    const uint64_t reciprocal = ((UINT64_C(1) << 51) + LPARM_MS - 1) / LPARM_MS;
    uint64_t product = speed_khz * (span_ns > LONGEST_SPAN_NS ? LONGEST_SPAN_NS : span_ns);
    return ((product >> 32) * reciprocal + (((uint32_t)product * reciprocal) >> 32)) >> 19;
}
