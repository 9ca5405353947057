/* Execute cycles, counted by hand from the table in docs/machine.md. The ARM7TDMI's are the sums of its
 * sequential, non-sequential and internal cycles. */
#include "tests/isa/rig.h"
#include "tests/support/test.h"

/* Z and C are set, r1 points at RAM that holds zeros, and the other registers are zero. */
#define START "mov r1, #0x1000; cmp r0, r0\n"

typedef struct Row {
    const char *setup, *counted;
    unsigned lparm, arm7tdmi;
} Row;

static const Row rows[] = {
    /* A condition that fails. */
    {"", "movne r0, r2, lsl r3", 1, 1},
    {"", "ldmne r1, {r2-r9, pc}", 1, 1},
    {"", "mulne r0, r2, r3; swpne r0, r2, [r1]; bxne lr; svcne 1", 4, 4},
    /* Data processing. */
    {"", "mov r0, #0xff00; adds r0, r2, r3; cmp r0, #1", 3, 3},
    {"", "and r0, r2, r3, lsl r4", 2, 2},
    {"", "add r0, r2, r3, lsl r4", 2, 2},
    {"", "add r0, r2, r3, lsl #3", 1, 1},
    {"", "add r0, r2, r3, lsl #4", 2, 1},
    {"", "sub r0, r2, r3, lsr #1; rsb r0, r2, r3, asr #1; adc r0, r2, r3, ror #1", 6, 3},
    {"", "sbc r0, r2, r3, rrx; rsc r0, r2, r3, lsr #32; cmp r2, r3, lsl #4; cmn r2, r3, lsl #31", 8, 4},
    {"", "mov r0, r3, lsr #1; mvn r0, r3, asr #9; orr r0, r2, r3, ror #1; eor r0, r2, r3, lsl #9", 4, 4},
    {"", "and r0, r2, r3, rrx; bic r0, r2, r3, lsr #1; tst r2, r3, lsr #1; teq r2, r3, lsr #1", 4, 4},
    {"adr r2, 1f", "mov pc, r2; 1:", 4, 3},
    {"", "add pc, pc, r2, lsl #4; nop", 5, 3},
    {"adr lr, 1f; msr spsr_fc, #0xd3", "movs pc, lr; 1:", 4, 3},
    /* Multiplies, by the size of Rs. */
    {"mov r3, #0xff; mvn r2, #0x80000000", "mul r0, r2, r3", 3, 2},
    {"mov r3, #0x100", "mul r0, r2, r3", 4, 3},
    {"mov r3, #0xff00", "muls r0, r2, r3", 4, 3},
    {"mov r3, #0x10000", "mul r0, r2, r3", 5, 4},
    {"mov r3, #0x1000000", "mul r0, r2, r3", 6, 5},
    {"mvn r3, #0xff", "mul r0, r2, r3", 3, 2},
    {"mvn r3, #0x100", "mul r0, r2, r3", 4, 3},
    {"mov r3, #0x80000000", "mul r0, r2, r3", 6, 5},
    {"mov r0, #0x100; mov r2, r0", "mul r0, r2, r0", 4, 3},
    {"", "mla r0, r2, r3, r4", 3, 3},
    {"mov r3, #0xff0000", "umull r4, r5, r2, r3", 6, 5},
    {"mvn r3, #0", "umull r4, r5, r2, r3", 7, 6},
    {"mvn r3, #0", "umlal r4, r5, r2, r3", 7, 7},
    {"mvn r3, #0", "smull r4, r5, r2, r3", 4, 3},
    {"mvn r3, #0", "smlal r4, r5, r2, r3", 4, 4},
    /* Loads and stores. */
    {"", "ldr r0, [r1]; ldrb r2, [r1, #1]; ldrh r3, [r1]; ldrsb r4, [r1]; ldrsh r5, [r1], #2", 5, 15},
    {"", "ldr r0, [r1, r2]; ldr r3, [r1, -r2, lsl #3]; ldrh r4, [r1, r2]", 3, 9},
    {"", "ldr r0, [r1, r2, lsl #4]", 2, 3},
    {"", "ldrb r0, [r1], r2, lsr #1", 2, 3},
    {"", "ldr pc, =1f; 1:", 5, 5},
    {"adr r0, 1f; str r0, [r1]", "ldr pc, [r1, r2, asr #2]; 1:", 6, 5},
    {"", "str r0, [r1]; strb r0, [r1, #1]!; strh r0, [r1, #1]", 3, 6},
    {"", "str r0, [r1, r2]; strb r0, [r1, r2, lsl #9]; strh r0, [r1, r2]", 6, 6},
    {"", "ldm r1, {r2}", 2, 3},
    {"", "ldm r1, {r2, r3}", 2, 4},
    {"", "ldmib r1!, {r2-r4}", 3, 5},
    {"", "ldm r1, {r0-lr}", 9, 17},
    {"adr r0, 1f; str r0, [r1, #8]", "ldm r1, {r2, r3, pc}; 1:", 7, 7},
    {"", "stm r1, {r2}", 2, 2},
    {"", "stm r1, {r2, r3}", 2, 3},
    {"", "stmdb r1!, {r2-r6}", 5, 6},
    {"", "swp r0, r2, [r1]; swpb r3, r2, [r1]", 4, 8},
    /* Status registers. */
    {"", "mrs r0, cpsr; mrs r2, spsr; msr cpsr_f, r0; msr spsr_fc, r0", 4, 4},
    {"", "msr cpsr_c, #0xd3", 3, 1},
    {"mrs r0, cpsr", "msr cpsr_fc, r0", 3, 1},
    /* Branches: unconditional and backward ones are predicted taken. */
    {"", "b 1f; nop; 1:", 1, 3},
    {"", "bl 1f; nop; 1:", 1, 3},
    {"", "bne 1f; blne 1f; nop; 1:", 1, 3},
    {"", "beq 1f; nop; 1:", 3, 3},
    {"", "bleq 1f; nop; 1:", 3, 3},
    {"b 2f; 1: stop; 2:", "beq 1b", 1, 3},
    {"1:", "bne 1b", 3, 1},
    {"", "beq 1f; 1:", 1, 3}, /* to the next instruction, the offset field is -1 */
    {"mov r2, #10", "1: subs r2, #1; bne 1b", 10 + 9 + 3, 10 + 27 + 1},
    {"", "cmp r0, #1; beq 1f; cmp r0, #0; beq 1f; nop; 1:", 1 + 0 + 1 + 3, 1 + 1 + 1 + 3},
    {"adr r2, 1f", "bx r2; 1:", 4, 3},
    /* Exceptions. */
    {"", "svc 1", 4, 3},
    {"", ".word 0xe7f000f0", 4, 4},
    /* The interlock. */
    {"", "ldr r0, [r1]; add r2, r0, #1", 3, 4},
    {"", "ldr r0, [r1]; nop; add r2, r0, #1", 4, 5}, /* this NOP is MOV r0, r0 */
    {"", "ldr r2, [r1]; mov r3, #0; add r4, r2, #1", 3, 5},
    {"", "ldr r0, [r1]; mov r0, #1", 2, 4},
    {"", "ldr r0, [r1]; mvn r2, r3", 2, 4},
    {"", "ldr r0, [r1]; add r2, r0, r0", 3, 4},
    {"", "ldrb r0, [r1]; cmp r2, r0", 3, 4},
    {"", "ldrsh r0, [r1]; mov r2, r3, lsl r0", 4, 5},
    {"", "ldr r0, [r1]; addne r2, r0, #1", 3, 4},
    {"", "ldrne r0, [r1]; add r2, r0, #1", 2, 2},
    {"", "ldreq r0, [r1]; add r2, r0, #1", 3, 4},
    {"", "ldr r0, [r1]; movne r3, #0; add r2, r0, #1", 3, 5},
    {"", "ldr r2, [r1]; bne 1f; add r3, r2, #1; 1:", 2, 5},
    {"", "ldr r0, [r1], #4; add r2, r1, #1", 2, 4},
    {"", "ldr r0, [r1]; ldr r2, [r0]", 3, 6},
    {"", "ldr r0, [r1]; ldr r2, [r1, r0]", 3, 6},
    {"", "ldr r0, [r1]; ldrh r2, [r1, r0]", 3, 6},
    {"", "ldr r0, [r1]; ldr r0, [r1]", 2, 6},
    {"", "ldr r0, [r1]; str r0, [r1]", 3, 5},
    {"", "ldr r3, [r1]; stm r1, {r2-r4}", 5, 7},
    {"", "ldr r3, [r1]; ldm r1, {r2-r4}", 4, 8},
    {"", "ldr r4, [r1]; mla r0, r2, r3, r4", 5, 6},
    {"", "ldr r0, [r1]; mul r4, r2, r3", 4, 5},
    {"", "ldr r5, [r1]; umlal r4, r5, r2, r3", 6, 7},
    {"", "ldr r5, [r1]; umull r4, r5, r2, r3", 5, 6},
    {"", "ldr r0, [r1]; msr cpsr_f, r0", 3, 4},
    {"", "ldr r0, [r1]; swp r2, r0, [r1]", 4, 7},
    {"", "swp r0, r2, [r1]; mov r3, r0", 4, 5},
    {"", "ldm r1, {r2, r3}; mov r0, r3", 4, 5},
    {"", "ldm r1, {r2, r3}; mov r0, r2", 3, 5},
    {"", "ldr r0, =1f; bx r0; 1:", 6, 6},
    {"", "ldr pc, =1f; 1: mov r0, pc", 6, 6},
    {"adr r0, 1f; str r0, [r1, #4]", "ldm r1, {r2, pc}; 1: mov r0, r2", 7, 7},
    {"mov r2, #3", "ldr r0, [r1]; 1: add r3, r0, #1; subs r2, #1; bne 1b", 1 + 1 + 6 + 2 + 3, 3 + 6 + 6 + 1},
    {"", "ldr r2, [r1]; .rept 100; ldr r2, [r1, r2]; .endr", 201, 303},
    /* Thumb costs what its ARM equivalent does. */
    {"to_thumb", "movs r0, #1; lsrs r0, r2, #5; adds r0, r2, r3; add r0, r8; add r0, sp, #4", 5, 5},
    {"to_thumb", "lsls r0, r2; rors r0, r2", 4, 4},
    {"to_thumb; movs r0, r1", "muls r0, r2", 4, 3}, /* Rd is the multiplier */
    {"to_thumb", "ldr r0, [r1, r2]; str r3, [r1, r2]; str r3, [r1]; ldrsh r4, [r1, r2]", 5, 10},
    {"to_thumb", "ldr r0, [r1]; adds r0, #1", 3, 4},
    {"to_thumb", "push {r0-r2}; pop {r0-r2}", 6, 9},
    {"adr r0, 1f; to_thumb; push {r0}", "pop {pc}; 1:", 6, 5},
    {"to_thumb", "b 1f; nop; 1: bne 2f; nop; 2: beq 3f; nop; 3:", 1 + 0 + 1 + 3, 3 + 1 + 1 + 3},
    {"to_thumb; movs r2, #10", "1: subs r2, #1; bne 1b", 10 + 9 + 3, 10 + 27 + 1},
    {"to_thumb", "bl 1f; nop; 1:", 2, 4}, /* its first half is an addition */
    {"adr r0, 1f + 1; to_thumb", "bx r0; 1:", 4, 3},
    {"adr r0, 1f; to_thumb", "mov pc, r0; 1:", 4, 3},
};

static uint64_t execute_cycles(const Rig *rig)
{
    return rig->state->cycles - rig->state->stall_cycles;
}

static void check_row(const Row *row, const char *machine, uint64_t slice, unsigned expected)
{
    Rig *rig = rig_open(machine, "");
    rig->slice = slice;
    rig_assemble(rig, formatted(START "%s\nstop\n%s", row->setup, row->counted));
    rig_run(rig);
    cpu_finish_trap(rig->cpu);
    uint64_t before = execute_cycles(rig);
    rig_run(rig);
    unsigned cycles = (unsigned)(execute_cycles(rig) - before);
    ck_assert_msg(cycles == expected, "on %s%s, \"%s\" takes %u cycles, not %u", machine,
                  slice ? " in steps" : "", row->counted, cycles, expected);
    rig_close(rig);
}

TEST_EACH(instructions_take_the_cycles_in_the_table, LENGTH_OF(rows))
{
    for (uint64_t slice = 0; slice <= 1; slice++) {
        check_row(&rows[_i], "lparm", slice, rows[_i].lparm);
        check_row(&rows[_i], "arm7tdmi", slice, rows[_i].arm7tdmi);
    }
}

TEST(a_semihosting_trap_takes_one_cycle)
{
    Rig *rig = rig_open("lparm", "");
    rig_assemble(rig, "");
    rig_run(rig);
    cpu_finish_trap(rig->cpu);
    ck_assert_uint_eq(execute_cycles(rig), 1);
    ck_assert_uint_eq(rig->state->instructions, 1);
    rig_close(rig);
}

TEST(instructions_whose_condition_fails_are_counted)
{
    Rig *rig = rig_open("lparm", "");
    rig_assemble(rig, START "movne r0, #1; bne 1f; b 1f; nop; 1:");
    rig_run(rig);
    ck_assert_uint_eq(rig->state->instructions, 5);
    rig_close(rig);
}
