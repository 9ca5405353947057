/* Random bits as code, unpredictable encodings and all. No reference can say what they give, but it must be
 * one fixed result: the same in translated blocks as in single steps. */
#include "tests/isa/random_code.h"
#include "tests/isa/rig.h"
#include "tests/support/test.h"

enum { PROGRAMS = 40000, WORDS = 8, MOST_INSTRUCTIONS = 24 };

typedef struct Start {
    uint32_t words[WORDS], registers[CPU_PC], cpsr;
} Start;

static Start draw(RandomCode *code, bool thumb)
{
    static const CpuMode modes[] = {MODE_USER, MODE_FIQ, MODE_SUPERVISOR, MODE_SYSTEM};
    Start start;
    for (int i = 0; i < WORDS; i++) {
        start.words[i] = test_random(&code->seed);
        if (!thumb && random_below(code, 4)) /* most run, and are no branch, coprocessor instruction or SWI */
            start.words[i] = 0xE0000000 | start.words[i] % 0x0A000000;
    }
    for (int i = 0; i < CPU_PC; i++)
        start.registers[i] =
            random_below(code, 4) ? RIG_CODE - 32 + random_below(code, 96) : random_operand(code);
    start.cpsr = random_below(code, 16) << PSR_FLAGS_SHIFT | (thumb ? PSR_THUMB : 0);
    start.cpsr |= modes[random_below(code, LENGTH_OF(modes))];
    return start;
}

static void run_from(Rig *rig, const Start *start)
{
    CpuState *state = rig->state;
    memory_write(&rig->memory, RIG_CODE, start->words, sizeof start->words);
    cpu_set_cpsr(state, start->cpsr);
    memcpy(state->r, start->registers, sizeof start->registers);
    state->r[CPU_PC] = RIG_CODE;
    for (uint64_t end = state->instructions + MOST_INSTRUCTIONS; state->instructions < end;) {
        CpuStop stop = cpu_run(rig->cpu, UINT64_MAX, rig->slice ? state->instructions + rig->slice : end);
        if (stop == CPU_STOP_EXCEPTION)
            cpu_enter_exception(rig->cpu, cpu_trap(rig->cpu)->exception);
        if (stop == CPU_STOP_SEMIHOSTING)
            cpu_finish_trap(rig->cpu);
        if (stop == CPU_STOP_EXCEPTION || stop == CPU_STOP_SEMIHOSTING)
            return;
    }
}

static bool alike(const CpuState *a, const CpuState *b)
{
    return memcmp(a->r, b->r, sizeof a->r) == 0 && memcmp(a->banked, b->banked, sizeof a->banked) == 0 &&
           memcmp(a->spsr, b->spsr, sizeof a->spsr) == 0 && cpu_cpsr(a) == cpu_cpsr(b) &&
           a->cycles == b->cycles && a->stall_cycles == b->stall_cycles && a->instructions == b->instructions;
}

TEST_EACH(any_bits_give_one_result_however_they_are_run, 4)
{
    static RandomCode code;
    const char *machine = _i / 2 ? "arm7tdmi" : "lparm", *changes = _i / 2 ? "memory.wait_states=1" : "";
    Rig *whole = rig_open(machine, changes), *stepped = rig_open(machine, changes);
    stepped->slice = 1;
    code.seed = (uint64_t)_i;
    for (int i = 0; i < PROGRAMS; i++) {
        Start start = draw(&code, _i % 2);
        const uint32_t *words = start.words;
        run_from(whole, &start);
        run_from(stepped, &start);
        if (!alike(whole->state, stepped->state))
            ck_abort_msg("program %d differs: %08x %08x %08x %08x %08x %08x %08x %08x", i, words[0], words[1],
                         words[2], words[3], words[4], words[5], words[6], words[7]);
    }
    rig_close(whole);
    rig_close(stepped);
}
