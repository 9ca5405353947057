#include "isa/state.h"

#include <string.h>

enum { FIRST_FIQ_REGISTER = 8, CP15_RESET_CONTROL = 0x7C /* 32-bit spaces, write buffer and cache on */ };

static const struct {
    const char *name;
    CpuBank bank;
} modes[PSR_MODE + 1] = {
    [MODE_USER] = {"user", BANK_USER},     [MODE_FIQ] = {"FIQ", BANK_FIQ},
    [MODE_IRQ] = {"IRQ", BANK_IRQ},        [MODE_SUPERVISOR] = {"supervisor", BANK_SUPERVISOR},
    [MODE_ABORT] = {"abort", BANK_ABORT},  [MODE_UNDEFINED] = {"undefined", BANK_UNDEFINED},
    [MODE_SYSTEM] = {"system", BANK_USER},
};

CpuBank cpu_bank(uint32_t mode)
{
    return modes[mode & PSR_MODE].name ? modes[mode & PSR_MODE].bank : BANKS;
}

const char *cpu_mode_name(uint32_t mode)
{
    return modes[mode & PSR_MODE].name ? modes[mode & PSR_MODE].name : "no";
}

void cpu_state_reset(CpuState *state, uint32_t entry, uint32_t stack)
{
    memset(state, 0, sizeof *state);
    state->r[CPU_SP] = stack;
    state->r[CPU_PC] = entry & ~1U;
    state->control = MODE_SUPERVISOR | PSR_NO_IRQ | PSR_NO_FIQ | (entry & 1 ? PSR_THUMB : 0);
    state->loaded = CPU_NO_REGISTER;
    state->cp15_control = CP15_RESET_CONTROL;
    cpu_set_flags(state, 0);
}

uint32_t cpu_cpsr(const CpuState *state)
{
    uint32_t flags = (state->nz < 0 ? 8U : 0) | ((uint32_t)state->nz == 0 ? 4U : 0) |
                     (state->carry ? 2U : 0) | (state->overflow ? 1U : 0);
    return flags << PSR_FLAGS_SHIFT | state->control;
}

void cpu_set_flags(CpuState *state, uint32_t psr)
{
    uint32_t flags = psr >> PSR_FLAGS_SHIFT;
    state->nz = (flags & 8 ? INT64_MIN : 0) | (flags & 4 ? 0 : 1);
    state->carry = flags >> 1 & 1;
    state->overflow = flags & 1;
}

/* Which bank's copy of a register a mode uses. */
static CpuBank owner(CpuBank bank, unsigned number)
{
    bool banked = number < CPU_PC && number >= (bank == BANK_FIQ ? FIRST_FIQ_REGISTER : CPU_SP);
    return banked ? bank : BANK_USER;
}

uint32_t *cpu_banked_register(CpuState *state, CpuBank bank, unsigned number)
{
    if (owner(bank, number) == owner(cpu_bank(state->control), number))
        return &state->r[number];
    return &state->banked[owner(bank, number)][number - FIRST_FIQ_REGISTER];
}

void cpu_set_cpsr(CpuState *state, uint32_t cpsr)
{
    if (cpu_bank(cpsr) == BANKS)
        cpsr = (cpsr & ~(uint32_t)PSR_MODE) | (state->control & PSR_MODE);
    CpuBank from = cpu_bank(state->control), to = cpu_bank(cpsr);
    for (unsigned number = FIRST_FIQ_REGISTER; from != to && number < CPU_PC; number++) {
        if (owner(from, number) == owner(to, number))
            continue;
        state->banked[owner(from, number)][number - FIRST_FIQ_REGISTER] = state->r[number];
        state->r[number] = state->banked[owner(to, number)][number - FIRST_FIQ_REGISTER];
    }
    state->control = (uint8_t)cpsr;
    cpu_set_flags(state, cpsr);
}
