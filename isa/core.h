/* Inside isa/: the core's own parts, and what its files offer each other. */
#pragma once

#include "isa/code.h"

struct Cpu {
    CpuState state;
    Memory *memory;

    /* While ops run, the counters in `state` lag. They are these two, less the fuel that is left. */
    uint64_t cycles_when_dry, instructions_when_dry;
    uint64_t cycle_limit;

    const CpuObserver *observer;
    uint64_t reported_misses, reported_bus_words;
    uint32_t last_address;
    bool attention;
    bool refills;       /* jumps make fetches that may stall */
    const Op *unlinked; /* the branch that last led back to the driver, if it could go straight on */

    const uint32_t *breakpoints;
    size_t breakpoint_count;
    uint64_t passing; /* 1 + the instruction count at which no breakpoint holds, or 0 */
    uint32_t passing_address;

    CpuTrap trap;
    CpuConfig config;
    CpuDevices devices;
    Code code;
};

_Static_assert(sizeof(Cpu) <= RAM_CORE_BYTES, "the core lives below its RAM");

static inline uint8_t *core_ram(const Cpu *cpu)
{
    return (uint8_t *)cpu + RAM_CORE_DISTANCE;
}

static inline void core_update_counters(Cpu *cpu, Fuel fuel)
{
    int32_t cycles = (int16_t)fuel, instructions = (int32_t)(fuel - (Fuel)cycles) >> 16;
    cpu->state.cycles = cpu->cycles_when_dry - (uint64_t)cycles;
    cpu->state.instructions = cpu->instructions_when_dry - (uint64_t)instructions;
}

static inline uint32_t core_key(const CpuState *state)
{
    return state->control & PSR_THUMB ? state->r[CPU_PC] | 1 : state->r[CPU_PC] & ~3U;
}

static inline uint32_t core_address_of(uint32_t key)
{
    return key & 1 ? key - 1 : key & ~3U;
}

static inline void core_go_to(CpuState *state, uint32_t key)
{
    state->control = (uint8_t)((state->control & ~PSR_THUMB) | (key & 1 ? PSR_THUMB : 0));
    state->r[CPU_PC] = core_address_of(key);
}

/* Whether the instruction here needs a fetch of its own, even after the one before it. */
static inline bool core_starts_span(const Cpu *cpu, uint32_t address)
{
    return address % memory_fetch_span(cpu->memory, address) == 0;
}

/* translate.c: the block at a key in RAM, from the store or made now. Making one may clear the store. */
Block *core_block(Cpu *cpu, uint32_t key, bool single);
bool core_has_breakpoint(const Cpu *cpu, uint32_t address);

/* access.c: the long way to memory. The counters must stand at the instruction's start, `last_address` on
 * it, and stalls are added to them. After false, for an abort, nothing has changed but `trap`. */
void core_fetch(Cpu *cpu, uint32_t address);
bool core_transfer(Cpu *cpu, Transfer transfer, uint32_t address, uint32_t *value);
/* `values` is indexed by register. */
bool core_transfer_multiple(Cpu *cpu, Transfer transfer, uint32_t address, uint32_t list, uint32_t *values);
/* The fetches that a jump throws away. */
void core_refill(Cpu *cpu, uint32_t next_address, uint32_t size);

/* system.c: the instructions that are too rare, or change too much, to be ops. */
bool core_runs_by_hand(const Cpu *cpu, const Instruction *instruction);
/* Runs one that has been fetched. CPU_STOP_LIMIT means that nothing stands in the way of the next. */
CpuStop core_run_by_hand(Cpu *cpu, const Instruction *instruction);

/* cp15.c: false if the access is undefined. */
bool core_coprocessor(Cpu *cpu, const Instruction *instruction);

/* observe.c: the first two do nothing without an observer. */
void core_report_cycles(Cpu *cpu, uint32_t address, uint32_t count, uint32_t cycles);
/* Also reports plain flow, if it leads into another region. */
void core_report_jump(Cpu *cpu, JumpKind kind, uint32_t from, uint32_t next, uint32_t to);
/* With the misses and bus words since the last report. There must be an observer. */
void core_report_stall(Cpu *cpu, uint32_t address, uint32_t cycles);
bool core_changes_region(const Cpu *cpu, uint32_t from, uint32_t to);

static inline void core_tally(Cpu *cpu, const Op *op, uint32_t exits, int32_t cycles)
{
    Tally *tally = &cpu->code.tallies[op - cpu->code.ops];
    uint64_t counting = cpu->observer->counting, weight = cpu->observer->weight;
    tally->exits += exits * counting;
    tally->weighted_exits += exits * weight;
    tally->cycles += (uint64_t)cycles * counting;
    tally->weighted_cycles += (uint64_t)cycles * weight;
}
