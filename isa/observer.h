/* How a profiler listens to the core. Observing changes no result. */
#pragma once

#include <stdint.h>

typedef enum JumpKind {
    JUMP_DIRECT,    /* a branch, or plain flow, from one region into another */
    JUMP_CALL,      /* BL */
    JUMP_INDIRECT,  /* any other write to PC: a return, a call through a pointer, a jump table */
    JUMP_EXCEPTION, /* to a vector. `from` is the instruction that raised it or was about to run */
    JUMP_RESUME,    /* a write to PC that also restores the CPSR */
} JumpKind;

/* What one instruction has cost since it was last reported, stalls aside. */
typedef struct Executed {
    uint32_t address;
    uint64_t count, cycles;
    uint64_t weighted_cycles; /* each cycle times the weight at the time */
} Executed;

typedef struct Stalled {
    uint32_t address; /* of the instruction that waited */
    uint32_t cycles, misses, bus_words;
} Stalled;

typedef struct CpuObserver {
    void *context;

    /* While `counting` is 0, `executed` hears of nothing, and `weight` must be 0 too. Both may change
     * between runs and inside `jumped`. The sums have 64 bits: call cpu_report_executed before they wrap. */
    uint64_t counting, weight;

    /* Tells functions apart: any number that is the same throughout one. Asked when code is decoded. */
    uint32_t (*region)(void *context, uint32_t address);

    /* Called after the jump, with the counters and all registers but PC up to date. `next` is the address
     * after the instruction at `from`. An exception's own cycles come after the call, at its vector. */
    void (*jumped)(void *context, JumpKind kind, uint32_t from, uint32_t next, uint32_t to);

    /* Called late and in bulk: see cpu_report_executed. */
    void (*executed)(void *context, const Executed *executed);

    /* Called at once, for each instruction or access that stalled, missed the cache or used the bus. */
    void (*stalled)(void *context, const Stalled *stalled);
} CpuObserver;
