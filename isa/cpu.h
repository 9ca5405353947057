/* The core. It knows memory, and nothing of the board: whatever needs the world outside ends cpu_run.
 * Running in any slices, observed or not, gives the same registers, memory and cycles. */
#pragma once

#include "isa/config.h"
#include "isa/observer.h"
#include "isa/state.h"
#include "mem/memory.h"

/* Each one's vector is at four times its number. */
typedef enum CpuException {
    EXCEPTION_RESET,
    EXCEPTION_UNDEFINED,
    EXCEPTION_SWI,
    EXCEPTION_PREFETCH_ABORT,
    EXCEPTION_DATA_ABORT,
    EXCEPTION_IRQ = 6,
    EXCEPTION_FIQ,
} CpuException;

typedef enum CpuStop {
    CPU_STOP_LIMIT,
    CPU_STOP_ATTENTION,   /* a device, a watchpoint or a change to the CPSR's control byte wants a look */
    CPU_STOP_BREAKPOINT,  /* before the instruction at PC */
    CPU_STOP_SEMIHOSTING, /* before the trap at PC: serve it, then call cpu_finish_trap */
    CPU_STOP_EXCEPTION,   /* the instruction at PC raised `trap`: call cpu_enter_exception, or give up */
} CpuStop;

typedef struct CpuTrap {
    CpuException exception;
    uint32_t address; /* for a data abort: where, and which way */
    Access access;
} CpuTrap;

/* All that is not RAM. The core's counters are up to date during a call. Addresses are multiples of four. */
typedef struct CpuDevices {
    void *context;
    bool (*exists)(void *context, uint32_t address);
    uint32_t (*read)(void *context, uint32_t address);
    void (*write)(void *context, uint32_t address, uint32_t value);
} CpuDevices;

typedef struct Cpu Cpu;

/* NULL if the host has no memory for it. A memory serves one core in its life, and must outlive it. */
Cpu *cpu_create(const CpuConfig *config, Memory *memory, CpuDevices devices);
void cpu_destroy(Cpu *cpu);

/* It may be changed freely between runs. */
CpuState *cpu_state(Cpu *cpu);
const CpuTrap *cpu_trap(const Cpu *cpu);
/* The address of the instruction that ran last. It is known after a stop that the instruction caused,
 * and whenever one ran past the cycle limit. */
uint32_t cpu_last_address(const Cpu *cpu);

/* Starts instructions while both counters are below their limits. */
CpuStop cpu_run(Cpu *cpu, uint64_t cycle_limit, uint64_t instruction_limit);
/* From a device's call: ends the run after this instruction. */
void cpu_want_attention(Cpu *cpu);

void cpu_enter_exception(Cpu *cpu, CpuException exception);
void cpu_finish_trap(Cpu *cpu);
/* Adds cycles in which nothing runs, such as waking. */
void cpu_stall(Cpu *cpu, uint32_t cycles);

/* Replaces the breakpoints. The list must outlive its use. They cost nothing until one is reached. */
void cpu_set_breakpoints(Cpu *cpu, const uint32_t *addresses, size_t count);
/* Lets the instruction at PC run, even if it has a breakpoint. */
void cpu_pass_breakpoint(Cpu *cpu);

/* Sets the observer, which must outlive its use, or NULL. */
void cpu_observe(Cpu *cpu, const CpuObserver *observer);
/* Has the observer told of every instruction so far. */
void cpu_report_executed(Cpu *cpu);

/* Drops all that was decoded. Call it when the memory system has been restored. */
void cpu_forget_code(Cpu *cpu);
