/* Reports to the observer. Ops only tally where blocks were left; here that becomes counts by instruction. */
#include "isa/core.h"

void cpu_observe(Cpu *cpu, const CpuObserver *observer)
{
    cpu_forget_code(cpu);
    cpu->observer = observer;
}

void core_report_cycles(Cpu *cpu, uint32_t address, uint32_t count, uint32_t cycles)
{
    const CpuObserver *observer = cpu->observer;
    if (observer && observer->counting)
        observer->executed(observer->context, &(Executed){address, count, cycles, cycles * observer->weight});
}

void core_report_stall(Cpu *cpu, uint32_t address, uint32_t cycles)
{
    const MemoryState *memory = &cpu->memory->state;
    uint64_t misses = memory->fills + memory->write_misses;
    Stalled stalled = {address, cycles, (uint32_t)(misses - cpu->reported_misses),
                       (uint32_t)(memory->bus.words - cpu->reported_bus_words)};
    cpu->reported_misses = misses;
    cpu->reported_bus_words = memory->bus.words;
    if (stalled.cycles || stalled.misses || stalled.bus_words)
        cpu->observer->stalled(cpu->observer->context, &stalled);
}

bool core_changes_region(const Cpu *cpu, uint32_t from, uint32_t to)
{
    const CpuObserver *observer = cpu->observer;
    return observer && observer->region(observer->context, from) != observer->region(observer->context, to);
}

void core_report_jump(Cpu *cpu, JumpKind kind, uint32_t from, uint32_t next, uint32_t to)
{
    if (cpu->observer && (kind != JUMP_DIRECT || core_changes_region(cpu, from, to)))
        cpu->observer->jumped(cpu->observer->context, kind, from, next, to);
}

/* An instruction ran as often as the block was left at it or after it. */
static void report_block(Cpu *cpu, const Block *block)
{
    Tally sum = {0};
    for (uint32_t i = block->op_count; i-- > 0;) {
        const OpInfo *info = code_info(&cpu->code, block->ops + i);
        Tally *tally = &cpu->code.tallies[info - cpu->code.infos];
        sum = (Tally){sum.exits + tally->exits, sum.weighted_exits + tally->weighted_exits,
                      sum.cycles + tally->cycles, sum.weighted_cycles + tally->weighted_cycles};
        *tally = (Tally){0};
        if (!info->first)
            continue;

        uint32_t paid = (uint32_t)info->cycles + info->interlock;
        Executed executed = {info->address, sum.exits, sum.exits * paid + sum.cycles,
                             sum.weighted_exits * paid + sum.weighted_cycles};
        if (executed.count || executed.cycles)
            cpu->observer->executed(cpu->observer->context, &executed);
        sum.cycles = sum.weighted_cycles = 0;
    }
}

void cpu_report_executed(Cpu *cpu)
{
    for (uint32_t i = 0; cpu->observer && i < cpu->code.block_count; i++)
        report_block(cpu, &cpu->code.blocks[i]);
}
