/* A test guest is a table of scenarios, and its argument names the one to run. */
#pragma once

#include <lparm/kernel.h>
#include <lparm/registers.h>
#include <stdio.h>

typedef struct Scenario {
    const char *name;
    void (*run)(void);
} Scenario;

#define SCENARIO(function)                                                                                   \
    {                                                                                                        \
#function, function                                                                                  \
    }

/* Each guest defines this, and ends it with {0}. */
extern const Scenario scenarios[];

/* Starts a thread, whose argument is its name. The rest are fields of its config. */
#define START(function, thread_name, ...)                                                                    \
    start(function, &(LparmThreadConfig){.name = thread_name, __VA_ARGS__})
#define PRIORITY(level) .model = LPARM_HIGH_PRIORITY, .priority = (level)

LparmThread *start(void (*function)(void *), const LparmThreadConfig *config);
/* Waits for all that `start` has started. It is done after each scenario too. */
void join_all(void);

/* Uses this many of the calling thread's cycles, and up to a thousand more. */
void burn(uint32_t cycles);
/* Prints a word and a space. */
void say(const char *word);
void say_name(void *name);
unsigned now_ms(void);
