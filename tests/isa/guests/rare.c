/* A workload of what compilers seldom emit: every multiply on operands of every size, SWP, the status
 * register, each way of writing PC, and the cases in which the ARM7TDMI differs from other cores. */
#include "benchmarks/speed/guests/workload.h"

/* In `code`, r0 is the result so far, r1 a number, and r2 points to eight words of memory. */
#define STEP(name, code)                                                                                     \
    __attribute__((naked, target("arm"))) static uint32_t name(__attribute__((unused)) uint32_t result,      \
                                                               __attribute__((unused)) uint32_t number,      \
                                                               __attribute__((unused)) uint32_t *words)      \
    {                                                                                                        \
        __asm__(".syntax unified; push {r4-r7, lr};" code "; pop {r4-r7, lr}; bx lr");                       \
    }

STEP(multiply, "mul r3, r0, r1; mla r4, r3, r1, r0; umull r5, r6, r4, r1; umlal r5, r6, r0, r1;"
               "smull r3, r4, r5, r1; smlals r3, r4, r6, r1; mulmi r0, r3, r1; add r0, r0, r4")
STEP(swap, "swp r3, r1, [r2]; swpb r4, r0, [r2]; add r0, r3, r4")
STEP(status, "cmp r0, r1; mrs r3, cpsr; eor r4, r3, #0xF0000000; msr cpsr_f, r4; msr cpsr_c, r3;"
             "adc r0, r0, r4, lsr #28")
STEP(shift, "movs r3, r0, ror r1; addcs r0, r0, r3, lsl r1; sub r0, r0, r1, asr #7; adc r0, r0, r3, rrx")
STEP(jump, "and r3, r1, #1; add pc, pc, r3, lsl #2; nop; add r0, r0, #1;"
           "adr r3, 1f; str r3, [r2]; ldr pc, [r2]; 1: adr r4, 2f; stm r2, {r0, r4}; ldm r2, {r0, pc};"
           "2: adr r3, 3f; cmp r0, r1; movhi pc, r3; blmi 3f; 3:")
STEP(blocks, "stmib r2!, {r0, r1}; ldmda r2!, {r3}; stmdb r2, {r1}; ldm r2, {r3-r7}; add r0, r3, r5")
STEP(stored_pc, "str pc, [r2]; stmib r2, {r1, pc}; ldm r2, {r3-r5}; add r0, r0, r3; eor r0, r0, r5, lsr #2")
STEP(base_in_list, "mov r4, r2; stm r4!, {r4, r5}; mov r3, r2; ldm r3!, {r3, r6};"
                   "add r0, r0, r4; eor r0, r0, r3")
STEP(unaligned, "str r1, [r2]; ldrh r3, [r2, #1]; ldrsh r4, [r2, #1]; ldr r5, [r2, #3]; add r0, r0, r3;"
                "eor r0, r0, r4; add r0, r0, r5")

static uint32_t run_round(uint32_t seed)
{
    static uint32_t (*const steps[])(uint32_t, uint32_t, uint32_t *) = {
        multiply, swap, status, shift, jump, blocks, stored_pc, base_in_list, unaligned,
    };
    static uint32_t words[8];
    uint32_t checksum = seed;
    for (int i = 0; i < 2000; i++) {
        for (unsigned step = 0; step < sizeof steps / sizeof steps[0]; step++) {
            int32_t number = (int32_t)next_random(&seed);
            number >>= random_below(&seed, 32);
            checksum = fold(checksum, steps[step](checksum, (uint32_t)number, words));
        }
    }
    return checksum;
}

const Workload rare_workload = {run_round, 1};
