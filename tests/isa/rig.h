/* A core with its memory and nothing else: no board, and one device register. */
#pragma once

#include "isa/cpu.h"

enum { RIG_CODE = 0x8000, RIG_STACK = 0x30000 };

/* The semihosting traps, which end a run. */
#define RIG_ARM_TRAP   0xEF123456U
#define RIG_THUMB_TRAP 0xDFABU

#define RIG_DEVICE 0xF0000000U /* holds a word */

typedef struct Rig {
    Memory memory;
    Cpu *cpu;
    CpuState *state;
    uint32_t device_word;
    uint64_t slice; /* the most instructions for one call of cpu_run, or 0 for any number */
} Rig;

/* `changes` holds settings such as "cache.size=1KiB cache.ways=2". Every vector holds a trap. */
Rig *rig_open(const char *machine, const char *changes);
void rig_close(Rig *rig);

/* Assembles a program at RIG_CODE, with a trap after it. The program may use these macros:
 *     stop         a trap, in either state
 *     to_thumb     switches to Thumb; changes r7
 *     mode NAME    switches to usr, fiq, irq, svc, abt, und or sys, with interrupts masked
 *     vector N, L  points the vector at address N to the label L; changes r7 and r8 */
void rig_assemble(Rig *rig, const char *source);

/* Runs up to the next trap, entering exceptions on the way. */
void rig_run(Rig *rig);

/* Checks a list such as "r0=5 lr=0x8004 pc=8 cpsr=0xd3 spsr=0x10 flags=0x6 [0x100]=7". */
void rig_expect(Rig *rig, const char *what, const char *expected);

typedef struct RigCase {
    const char *what, *source, *expected;
} RigCase;

/* Runs a case whole, and again in single steps. */
void rig_check(const char *machine, const char *changes, const RigCase *test);
