/* The seven modes and the exceptions, worked by hand from the architecture. Programs start at 0x8000, and
 * each vector holds a trap unless the program sets it. */
#include "tests/isa/rig.h"
#include "tests/support/test.h"

/* Gives each mode's SP and LR their own values, and ends in supervisor mode. */
#define BANKS_FILLED                                                                                         \
    "mode sys; mov sp, #1; mov lr, #2; mov r8, #3; mov r12, #4\n"                                            \
    "mode fiq; mov sp, #11; mov lr, #12; mov r8, #13; mov r12, #14\n"                                        \
    "mode irq; mov sp, #21; mov lr, #22; mode abt; mov sp, #31; mov lr, #32\n"                               \
    "mode und; mov sp, #41; mov lr, #42; mode svc; mov sp, #51; mov lr, #52; mov r1, #0x1000\n"

static const RigCase modes[] = {
    {"reset", "", "cpsr=0xd3 pc=0x8000"},
    {"user", BANKS_FILLED "mode usr", "sp=1 lr=2 r8=3 r12=4 cpsr=0xd0"},
    {"system", BANKS_FILLED "mode sys", "sp=1 lr=2 r8=3 r12=4 cpsr=0xdf"},
    {"FIQ", BANKS_FILLED "mode fiq", "sp=11 lr=12 r8=13 r12=14 r1=0x1000"},
    {"IRQ", BANKS_FILLED "mode fiq; mode irq", "sp=21 lr=22 r8=3 r12=4"},
    {"abort", BANKS_FILLED "mode abt", "sp=31 lr=32 r8=3"},
    {"undefined", BANKS_FILLED "mode und", "sp=41 lr=42 r8=3"},
    {"supervisor", BANKS_FILLED "mode irq; mode svc", "sp=51 lr=52 r8=3"},
    {"each mode has its SPSR",
     "msr spsr_fc, #0x10; mode irq; msr spsr_fc, #0x1f; mode svc; mrs r0, spsr\n"
     "mode irq; mrs r1, spsr",
     "r0=0x10 r1=0x1f"},
    {"MSR writes only the fields named",
     "ldr r0, =0xf000001f; msr cpsr_f, r0; mrs r1, cpsr\n"
     "mov r0, #0x12; msr cpsr_c, r0",
     "r1=0xf00000d3 cpsr=0xf0000012"},
    {"and so for the SPSR",
     "msr spsr_fc, #0x10; mvn r0, #0; msr spsr_f, r0; mrs r1, spsr; and r1, #0xf000000f", "r1=0xf0000000"},
    {"user mode writes the flags only", "mode usr; ldr r0, =0x90000013; msr cpsr_fc, r0", "cpsr=0x900000d0"},
    {"STM ^ stores the user's registers", BANKS_FILLED "stm r1, {r8, sp, lr}^",
     "[0x1000]=3 [0x1004]=1 [0x1008]=2 sp=51"},
    {"STM ^ in FIQ mode too", BANKS_FILLED "mode fiq; stm r1, {r1, r8, r12, sp}^",
     "[0x1000]=0x1000 [0x1004]=3 [0x1008]=4 [0x100c]=1"},
    {"STM ^ takes its base from the current mode", BANKS_FILLED "mov sp, r1; stmdb sp, {sp, lr}^",
     "[0xff8]=1 [0xffc]=2"},
    {"LDM ^ loads the user's registers",
     BANKS_FILLED
     "stm r1, {r8, sp, lr}; mode fiq; ldm r1, {r12, sp, lr}^; nop; mov r2, r12; mov r3, sp; mode sys",
     "r2=14 r3=11 r12=3 sp=51 lr=52"},
    {"LDM ^ with PC loads this mode's registers, then the CPSR",
     BANKS_FILLED "adr r2, 1f; mov sp, r1; push {r1, r2}; msr spsr_fc, #0x1f; ldm sp!, {lr, pc}^; stop\n"
                  "1: mrs r3, cpsr; mov r4, lr; mode svc",
     "r3=0x1f r4=2 lr=0x1000 sp=0x1000"},
    {"MOVS to PC restores the CPSR",
     "ldr r0, =0xa0000010; msr spsr_fc, r0; adr lr, 1f; movs pc, lr; stop; 1:", "cpsr=0xa0000010 pc=0x8014"},
    {"a return may enter Thumb state at a halfword",
     "msr spsr_fc, #0x30; adr lr, 1f + 4; subs pc, lr, #4; .thumb; .set in_thumb, 1; stop; 1: movs r0, #1",
     "cpsr=0x30 r0=1 pc=0x8010"},
    {"and so may LDM ^",
     "msr spsr_fc, #0x30; adr r1, 1f; push {r1}; ldm sp!, {pc}^\n"
     ".thumb; .set in_thumb, 1; stop; 1: movs r0, #1",
     "cpsr=0x30 r0=1 pc=0x8014"},
};

TEST_EACH(each_mode_has_its_own_registers, LENGTH_OF(modes))
{
    rig_check("lparm", "", &modes[_i]);
}

/* Three instructions: user mode with interrupts on and Z and C set, and r1 at an address that aborts. */
#define USER "msr cpsr_c, #0x10; mov r1, #0x80000000; cmp r0, r0\n"

static const RigCase exceptions[] = {
    {"SWI", USER "svc 1", "pc=8 lr=0x8010 cpsr=0x60000093 spsr=0x60000010"},
    {"SWI in Thumb state", USER "to_thumb; svc 1", "pc=8 lr=0x8016 cpsr=0x60000093 spsr=0x60000030"},
    {"undefined", USER ".word 0xe7f000f0", "pc=4 lr=0x8010 cpsr=0x6000009b spsr=0x60000010"},
    {"undefined in Thumb state", USER "to_thumb; .short 0xde00", "pc=4 lr=0x8016 spsr=0x60000030"},
    {"a failed condition raises nothing", USER "svcne 1; .word 0x17f000f0; ldrne r0, [r1]", "pc=0x8018"},
    {"prefetch abort", USER "mov pc, r1", "pc=12 lr=0x80000004 cpsr=0x60000097 spsr=0x60000010"},
    {"prefetch abort in Thumb state", USER "add r1, #3; bx r1", "pc=12 lr=0x80000006 spsr=0x60000030"},
    {"a fetch from a device", "mov pc, #0xf0000000", "pc=12 lr=0xf0000004"},
    {"a branch below address 0", ".word 0xea800000", "pc=12 lr=0xfe00800c"},
    {"running off the end of RAM", "ldr r1, =0x3fffffc; ldr r2, =0xe3a00001; str r2, [r1]; mov pc, r1",
     "pc=12 lr=0x4000004 r0=1"},
    {"data abort", USER "ldr r0, [r1]", "pc=16 lr=0x8014 cpsr=0x60000097 spsr=0x60000010"},
    {"data abort in Thumb state", USER "to_thumb; ldr r0, [r1]", "pc=16 lr=0x801c spsr=0x60000030"},
    {"nothing runs after an abort", USER "add r2, #1; str r0, [r1]; adds r2, #1", "r2=1 spsr=0x60000010"},
    {"an aborted LDR keeps its registers", USER "mov r0, #5; ldr r0, [r1, #4]!", "pc=16 r0=5 r1=0x80000000"},
    {"an aborted STRB keeps its base", USER "strb r0, [r1], #4", "pc=16 r1=0x80000000"},
    {"an aborted LDRH keeps its base", USER "ldrh r0, [r1], #4", "pc=16 r1=0x80000000"},
    {"an aborted SWP keeps its register", USER "mov r0, #5; swp r0, r2, [r1]", "pc=16 r0=5"},
    {"an LDM that aborts half way keeps its base", "ldr r1, =0x3fffff8; ldm r1, {r0-r3}",
     "pc=16 r1=0x3fffff8"},
    {"and does not load PC", "ldr r1, =0x3fffffc; ldm r1!, {r0, pc}", "pc=16 lr=0x800c r1=0x3fffffc"},
    {"an STM that aborts half way keeps its base", "ldr r1, =0x3fffff8; stm r1!, {r2-r5}",
     "pc=16 r1=0x3fffff8"},
    {"a PUSH below address 0 aborts", "mov r1, #4; stmdb r1!, {r2-r5}", "pc=16 r1=4"},
    {"a missing device register aborts", "mov r1, #0xf0000004; ldr r0, [r1]", "pc=16"},
    {"a handler returns from SWI", "b 2f; 1: add r2, #1; movs pc, lr; 2: vector 8, 1b\n" USER "svc 1; svc 2",
     "r2=2 cpsr=0x60000010"},
    {"a handler returns to Thumb code",
     "b 2f; 1: add r2, #1; movs pc, lr; 2: vector 8, 1b\n" USER "to_thumb; svc 1; svc 2",
     "r2=2 cpsr=0x60000030"},
    {"a handler retries an aborted load",
     "b 2f; 1: mov r1, #0; subs pc, lr, #8; 2: vector 16, 1b\n" USER "ldr r0, [r1], #4",
     "r0=0xef123456 r1=4 cpsr=0x60000010"},
};

TEST_EACH(exceptions_enter_and_return_as_the_architecture_says, LENGTH_OF(exceptions))
{
    rig_check("lparm", "", &exceptions[_i]);
}

static const struct {
    const char *what, *source;
} undefined[] = {
    {"CLZ", ".word 0xe16f0f11"},
    {"BLX to a register", ".word 0xe12fff31"},
    {"BKPT", ".word 0xe1200070"},
    {"QADD", ".word 0xe1020051"},
    {"SMULBB", ".word 0xe1600281"},
    {"LDRD", ".word 0xe1c200d0"},
    {"STRD", ".word 0xe1c200f0"},
    {"UMAAL", ".word 0xe0410392"},
    {"LDREX", ".word 0xe1910f9f"},
    {"REV", ".word 0xe6bf0f31"},
    {"MOVW", ".word 0xe3000001"},
    {"MOVT", ".word 0xe3400001"},
    {"CDP", "cdp p1, 0, c0, c0, c0, 0"},
    {"LDC", "ldc p2, c0, [r0]"},
    {"MCR to another coprocessor", "mcr p10, 0, r0, c0, c0, 0"},
    {"Thumb BLX to a register", "to_thumb; .short 0x4788"},
    {"the second half of Thumb BLX", "to_thumb; .short 0xe800"},
    {"Thumb BKPT", "to_thumb; .short 0xbe00"},
    {"CBZ", "to_thumb; .short 0xb100"},
    {"Thumb UXTB", "to_thumb; .short 0xb2c0"},
    {"IT", "to_thumb; .short 0xbf08"},
};

TEST_EACH(instructions_of_later_arms_are_undefined, LENGTH_OF(undefined))
{
    rig_check("lparm", "", &(RigCase){undefined[_i].what, undefined[_i].source, "pc=4 cpsr=0xdb"});
}

static const struct {
    CpuException exception;
    const char *source, *expected;
} interrupts[] = {
    {EXCEPTION_IRQ, USER, "pc=0x18 lr=0x8010 cpsr=0x60000092 spsr=0x60000010"},
    {EXCEPTION_FIQ, USER "mov r8, #1", "pc=0x1c lr=0x8014 cpsr=0x600000d1 spsr=0x60000010 r8=0"},
    {EXCEPTION_IRQ, USER "to_thumb; nop", "pc=0x18 lr=0x801a cpsr=0x60000092 spsr=0x60000030"},
};

TEST_EACH(an_interrupt_saves_the_next_address_plus_four, LENGTH_OF(interrupts))
{
    Rig *rig = rig_open("lparm", "");
    rig_assemble(rig, interrupts[_i].source);
    rig_run(rig);
    uint64_t before = rig->state->cycles - rig->state->stall_cycles;
    cpu_enter_exception(rig->cpu, interrupts[_i].exception);
    rig_expect(rig, "on entry", interrupts[_i].expected);
    ck_assert_uint_eq(rig->state->cycles - rig->state->stall_cycles - before, 4);
    rig_close(rig);
}
