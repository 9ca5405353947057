#include "tests/rtos/guests/scenario.h"

#include <string.h>

static LparmThread *started[LPARM_TRACE_THREADS];
static size_t started_count;

LparmThread *start(void (*function)(void *), const LparmThreadConfig *config)
{
    LparmThread *thread = lparm_thread_create(function, (void *)config->name, config);
    started[started_count++] = thread;
    return thread;
}

void join_all(void)
{
    while (started_count)
        lparm_thread_join(started[--started_count]);
}

void burn(uint32_t cycles)
{
    for (uint64_t until = lparm_thread_cycles() + cycles; lparm_thread_cycles() < until;)
        __asm__ volatile(".rept 64\n umull r2, r3, %0, %1\n .endr" : : "r"(1), "r"(UINT32_MAX) : "r2", "r3");
}

void say(const char *word)
{
    printf("%s ", word);
}

void say_name(void *name)
{
    say(name);
}

unsigned now_ms(void)
{
    return (unsigned)(lparm_now() / LPARM_MS);
}

int main(int argc, char **argv)
{
    for (const Scenario *scenario = scenarios; argc > 1 && scenario->name; scenario++) {
        if (strcmp(scenario->name, argv[1]) == 0) {
            scenario->run();
            join_all();
            return 0;
        }
    }
    lparm_panic("no such scenario");
}
