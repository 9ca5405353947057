/* Who runs when, and how fast. */
#include "tests/rtos/guests/scenario.h"

static unsigned speed_mhz(void)
{
    return LPARM_REGISTER(LPARM_SPEED_TARGET) / LPARM_MHZ;
}

/* The name is the deadline, in tens of milliseconds. */
static void one_frame(void *name)
{
    lparm_frame_begin(5 * LPARM_MS, (uint64_t)(*(char *)name - '0') * 10 * LPARM_MS);
    say(name);
}

static void deadline_order(void)
{
    START(one_frame, "5");
    START(one_frame, "2");
    START(one_frame, "9");
    START(one_frame, "3");
}

static void long_frame(void *name)
{
    lparm_frame_begin(0, 100 * LPARM_MS);
    burn(2000000);
    say(name);
}

static void preemption(void)
{
    START(long_frame, "long");
    START(one_frame, "2");
}

static void priority_order(void)
{
    START(say_name, "deadline");
    START(say_name, "same", PRIORITY(0));
    START(say_name, "urgent", PRIORITY(1));
    say("main");
}

static void burn_and_tell_speed(void *name)
{
    burn(300000);
    printf("%s %u ", (char *)name, speed_mhz());
}

static void high_priority_load(void)
{
    START(burn_and_tell_speed, "high", PRIORITY(3));
}

/* Prints the speed, and the millions of cycles that the thread had in one second. */
static void run_for_a_second(void *name)
{
    unsigned speed = speed_mhz();
    while (lparm_now() < LPARM_SECOND)
        burn(5000);
    printf("%s %u %u\n", (char *)name, speed, (unsigned)((lparm_thread_cycles() + 500000) / 1000000));
}

static void equal_rates(void)
{
    START(run_for_a_second, "a", .model = LPARM_RATE_BASED, .rate_khz = 10 * LPARM_MHZ);
    START(run_for_a_second, "b", .model = LPARM_RATE_BASED, .rate_khz = 10 * LPARM_MHZ);
}

static void unequal_rates(void)
{
    START(run_for_a_second, "a", .model = LPARM_RATE_BASED, .rate_khz = 10 * LPARM_MHZ);
    START(run_for_a_second, "b", .model = LPARM_RATE_BASED, .rate_khz = 30 * LPARM_MHZ);
}

static void twenty_megahertz_of_frames(void *name)
{
    (void)name;
    for (uint64_t start_ns = 0; start_ns < LPARM_SECOND; start_ns += 50 * LPARM_MS) {
        lparm_frame_begin(start_ns, start_ns + 50 * LPARM_MS);
        burn(1000000);
    }
}

static void rate_beside_frames(void)
{
    START(run_for_a_second, "rate", .model = LPARM_RATE_BASED, .rate_khz = 20 * LPARM_MHZ);
    START(twenty_megahertz_of_frames, "frames", .estimate_cycles = 1000000);
}

static void endless_chore(void *name)
{
    (void)name;
    while (lparm_now() < LPARM_SECOND)
        burn(5000);
}

static void chore_beside_frames(void)
{
    START(endless_chore, "chore");
    START(twenty_megahertz_of_frames, "frames", .estimate_cycles = 1000000);
}

static void long_event(void *name)
{
    (void)name;
    lparm_frame_begin(0, 50 * LPARM_MS);
    burn(4500000);
    printf("%u MHz ", speed_mhz());
    lparm_frame_end();
    printf("then %u MHz", speed_mhz());
}

static void event_goes_on_at_a_rate(void)
{
    START(long_event, "event", .rate_khz = 40 * LPARM_MHZ, .estimate_cycles = 1000);
}

static void frames_across(uint64_t wrap_ns)
{
    for (uint64_t start_ns = wrap_ns - 200 * LPARM_MS; start_ns < wrap_ns + 200 * LPARM_MS;
         start_ns += 40 * LPARM_MS) {
        lparm_frame_begin(start_ns, start_ns + 40 * LPARM_MS);
        uint64_t before_ns = lparm_now();
        burn(1000000);
        uint64_t after_ns = lparm_now();
        if (before_ns < start_ns || after_ns < before_ns || after_ns > start_ns + 80 * LPARM_MS)
            say("wrong");
    }
    printf("%u ", (speed_mhz() + 2) / 5 * 5);
}

static void across_both_wraps(void *name)
{
    (void)name;
    frames_across(UINT64_C(1) << 32);
    frames_across(LPARM_US << 32);
}

static void clock_wraps(void)
{
    START(across_both_wraps, "frames", .estimate_cycles = 1000000);
}

static void main_has_frames(void)
{
    for (uint64_t start_ns = 0; start_ns < LPARM_SECOND; start_ns += 100 * LPARM_MS) {
        lparm_frame_begin(start_ns, start_ns + 100 * LPARM_MS);
        burn(2950000);
    }
    printf("%u", (speed_mhz() + 2) / 5 * 5);
    lparm_frame_end();
}

const Scenario scenarios[] = {
    SCENARIO(deadline_order),     SCENARIO(preemption),          SCENARIO(priority_order),
    SCENARIO(high_priority_load), SCENARIO(equal_rates),         SCENARIO(unequal_rates),
    SCENARIO(rate_beside_frames), SCENARIO(chore_beside_frames), SCENARIO(event_goes_on_at_a_rate),
    SCENARIO(clock_wraps),        SCENARIO(main_has_frames),     {0},
};
