/* Semaphores, mutexes, FIFOs, sleep and interrupts. */
#include "tests/rtos/guests/scenario.h"

static LparmSemaphore semaphore;
static LparmMutex outer, inner;
static LparmFifo fifo;
static uint8_t storage[100];

static void await_and_say(void *name)
{
    lparm_semaphore_wait(&semaphore);
    say(name);
}

static void semaphore_order(void)
{
    START(await_and_say, "low", PRIORITY(1));
    START(await_and_say, "high", PRIORITY(9));
    START(await_and_say, "middle", PRIORITY(5));
    for (int i = 0; i < 3; i++)
        lparm_semaphore_post(&semaphore);
}

static void post_at_30_ms(void *name)
{
    (void)name;
    lparm_sleep_until(30 * LPARM_MS);
    lparm_semaphore_post(&semaphore);
    lparm_semaphore_post(&semaphore);
}

static void timeouts(void)
{
    static const unsigned limits_ms[] = {0, 10, 50, 50, 70};
    START(post_at_30_ms, "poster");
    for (size_t i = 0; i < sizeof limits_ms / sizeof *limits_ms; i++) {
        bool got = lparm_semaphore_wait_until(&semaphore, limits_ms[i] * LPARM_MS);
        printf("%s@%u ", got ? "yes" : "no", now_ms());
    }
}

/* At 100 MHz the holder needs 10 ms and the hog 100 ms. */
static void holder(void *name)
{
    lparm_frame_begin(0, 900 * LPARM_MS);
    lparm_mutex_lock(&inner);
    lparm_mutex_lock(&inner);
    burn(1000000);
    lparm_mutex_unlock(&inner);
    lparm_mutex_unlock(&inner);
    say(name);
}

static void go_between(void *name)
{
    lparm_frame_begin(2 * LPARM_MS, 800 * LPARM_MS);
    lparm_mutex_lock(&outer);
    lparm_mutex_lock(&inner);
    lparm_mutex_unlock(&outer);
    lparm_mutex_unlock(&inner);
    say(name);
}

static void hog(void *name)
{
    lparm_frame_begin(3 * LPARM_MS, 500 * LPARM_MS);
    burn(10000000);
    say(name);
}

static void urgent(void *mutex)
{
    lparm_frame_begin(5 * LPARM_MS, 25 * LPARM_MS);
    lparm_mutex_lock(mutex);
    printf("urgent@%u ", now_ms());
    lparm_mutex_unlock(mutex);
}

static void inversion(void)
{
    START(holder, "holder");
    START(hog, "hog");
    lparm_thread_join(lparm_thread_create(urgent, &inner, NULL));
}

static void chained_inversion(void)
{
    START(holder, "holder");
    START(go_between, "between");
    START(hog, "hog");
    lparm_thread_join(lparm_thread_create(urgent, &outer, NULL));
}

enum { STREAM_BYTES = 20000 };

static uint8_t byte_at(unsigned index)
{
    return (uint8_t)(index * 7 + index / 251);
}

static void check_stream(void *name)
{
    (void)name;
    uint8_t bytes[300];
    unsigned total = 0, wrong = 0;
    for (size_t count = 1, turn = 0; count; turn++) {
        count =
            (turn % 3 ? lparm_fifo_read : lparm_fifo_read_some)(&fifo, bytes, 1 + turn * 37 % sizeof bytes);
        for (size_t i = 0; i < count; i++)
            wrong += bytes[i] != byte_at(total++);
    }
    printf("%u bytes, %u wrong", total, wrong);
}

static void fifo_between_threads(void)
{
    lparm_fifo_init(&fifo, storage, sizeof storage);
    START(check_stream, "reader");
    uint8_t bytes[250];
    for (unsigned total = 0; total < STREAM_BYTES;) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = byte_at(total++);
        lparm_fifo_write(&fifo, bytes, sizeof bytes);
    }
    lparm_fifo_close(&fifo);
    if (lparm_fifo_write(&fifo, bytes, 1))
        say("written after closing");
}

static void put_seven(void *counter)
{
    unsigned *total = counter;
    for (int i = 0; i < 7 && *total < STREAM_BYTES; i++)
        *total += lparm_fifo_put(&fifo, &(uint8_t){byte_at(*total)}, 1);
    if (*total == STREAM_BYTES)
        lparm_fifo_close(&fifo);
}

static void fifo_from_a_handler(void)
{
    static unsigned total;
    lparm_fifo_init(&fifo, storage, sizeof storage);
    lparm_interrupt_attach(LPARM_LINE_SOFTWARE, put_seven, &total);
    START(check_stream, "reader");
    while (total < STREAM_BYTES) {
        lparm_interrupt_raise(LPARM_LINE_SOFTWARE);
        lparm_sleep(50 * LPARM_US);
    }
}

/* The alarm comes one cycle later each time, so it falls on every step of the way into sleep. Were one lost,
 * nothing else would wake the processor. */
static void alarm_just_before_sleep(void)
{
    uint64_t worst_ns = 0;
    for (uint64_t delay_ns = 0; delay_ns < 15 * LPARM_US; delay_ns += 10) {
        uint64_t wake_ns = lparm_now() + delay_ns;
        lparm_sleep_until(wake_ns);
        uint64_t late_ns = lparm_now() - wake_ns;
        worst_ns = late_ns > worst_ns ? late_ns : worst_ns;
    }
    say(worst_ns < 50 * LPARM_US ? "prompt" : "tardy");
}

static void count_one(void *counter)
{
    ++*(unsigned *)counter;
}

static void threads_are_reused(void)
{
    unsigned count = 0;
    for (uint32_t i = 0; i < 1000; i++) {
        LparmThreadConfig config = {.name = "brief", .stack_bytes = 100000 + i % 7 * 500000};
        LparmThread *first = lparm_thread_create(count_one, &count, &config);
        LparmThread *second = lparm_thread_create(count_one, &count, &config);
        lparm_thread_join(first);
        lparm_thread_join(second);
    }
    printf("%u", count);
}

static void main_ends_first(void)
{
    START(post_at_30_ms, "poster");
    START(await_and_say, "last");
    lparm_thread_exit();
}

const Scenario scenarios[] = {
    SCENARIO(semaphore_order),
    SCENARIO(timeouts),
    SCENARIO(inversion),
    SCENARIO(chained_inversion),
    SCENARIO(fifo_between_threads),
    SCENARIO(fifo_from_a_handler),
    SCENARIO(alarm_just_before_sleep),
    SCENARIO(threads_are_reused),
    SCENARIO(main_ends_first),
    {0},
};
