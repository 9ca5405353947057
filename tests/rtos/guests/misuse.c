/* Programs that go wrong. */
#include "tests/rtos/guests/scenario.h"

#include <string.h>

static LparmMutex first, second;
static LparmSemaphore never;
static void (*volatile nothing)(void);
static volatile unsigned depth_limit;

static unsigned recurse(unsigned depth)
{
    volatile char frame[200];
    memset((char *)frame, 1, sizeof frame);
    return depth == depth_limit ? 0 : recurse(depth + 1) + frame[depth % sizeof frame];
}

static void dig(void *name)
{
    (void)name;
    printf("%u", recurse(1));
}

static void endless_recursion(void)
{
    START(say_name, "bystander");
    START(dig, "digger");
}

static void overflow_and_return(void)
{
    depth_limit = 50;
    START(dig, "digger", .stack_bytes = 8192);
}

static void wild_store(void)
{
    LPARM_REGISTER(0x70000000) = 1;
}

static void null_call(void)
{
    nothing();
}

static void wait_for_ever(void *name)
{
    (void)name;
    lparm_semaphore_wait(&never);
}

static void nobody_posts(void)
{
    START(wait_for_ever, "hopeful");
}

static void lock_both(void *name)
{
    (void)name;
    lparm_mutex_lock(&second);
    lparm_mutex_lock(&first);
}

static void crossed_mutexes(void)
{
    lparm_mutex_lock(&first);
    START(lock_both, "other", PRIORITY(1));
    lparm_mutex_lock(&second);
}

static void exit_with_mutex(void)
{
    START(lock_both, "keeper");
}

static void foreign_unlock(void)
{
    lparm_mutex_unlock(&first);
}

static void handler_waits(void)
{
    lparm_interrupt_attach(LPARM_LINE_SOFTWARE, wait_for_ever, NULL);
    lparm_interrupt_raise(LPARM_LINE_SOFTWARE);
}

static void relative_deadline(void)
{
    lparm_frame_begin(80 * LPARM_MS, 40 * LPARM_MS);
}

static void no_rate(void)
{
    START(say_name, "idler", .model = LPARM_RATE_BASED);
}

static void joined_twice(void)
{
    lparm_thread_join(START(say_name, "brief"));
}

static void too_many_threads(void)
{
    for (;;)
        START(wait_for_ever, "crowd");
}

static void huge_stack(void)
{
    START(say_name, "greedy", .stack_bytes = UINT32_MAX);
}

const Scenario scenarios[] = {
    SCENARIO(endless_recursion),
    SCENARIO(overflow_and_return),
    SCENARIO(wild_store),
    SCENARIO(null_call),
    SCENARIO(nobody_posts),
    SCENARIO(crossed_mutexes),
    SCENARIO(exit_with_mutex),
    SCENARIO(foreign_unlock),
    SCENARIO(handler_waits),
    SCENARIO(relative_deadline),
    SCENARIO(no_rate),
    SCENARIO(joined_twice),
    SCENARIO(too_many_threads),
    SCENARIO(huge_stack),
    {0},
};
