/* Where ops go to leave their block, or to tell the observer. */
#include "isa/leave.h"

#include "isa/step.h"

static uint32_t next_address(const OpInfo *info)
{
    return info->address + (info->thumb ? 2 : 4);
}

/* Brings the state to the end of an op's instruction, with a branch taken. */
static inline void complete(Cpu *cpu, const Op *op, Fuel fuel, uint32_t key)
{
    const OpInfo *info = code_info(&cpu->code, op);
    core_update_counters(cpu, fuel + info->rest - widened(info->taken_cycles));
    cpu->last_address = info->address;
    cpu->state.loaded = info->loaded;
    core_go_to(&cpu->state, key);
    if (info->jumps && cpu->refills)
        core_refill(cpu, next_address(info), info->thumb ? 2 : 4);

    const CpuObserver *observer = cpu->observer;
    if (!observer)
        return;
    core_tally(cpu, op, 1, info->taken_cycles);
    if (info->reports)
        observer->jumped(observer->context, info->jump, info->address, next_address(info),
                         cpu->state.r[CPU_PC]);
}

static Exit leave_by(Cpu *cpu, const Op *op, Fuel fuel)
{
    const OpInfo *info = code_info(&cpu->code, op);
    bool direct = KIND_FAMILY(info->kind) == FAMILY_BRANCH;
    if (direct && info->loaded == CPU_NO_REGISTER && !(info->jumps && cpu->refills))
        cpu->unlinked = op;
    complete(cpu, op, fuel, direct ? info->target : jump_key(&cpu->state, op));
    return EXIT_PLAIN;
}

/* Under an observer every branch and jump has a toll that it cannot pay, and so comes here. */
Exit op_branch_slowly(Cpu *cpu, const Op *op, Fuel fuel)
{
    const OpInfo *info = code_info(&cpu->code, op);
    Fuel left = fuel - (op->cost - FUEL_BARRED);
    if (!cpu->observer || !info->linked || left & FUEL_OVERDRAWN)
        return leave_by(cpu, op, fuel);
    if (info->reports)
        complete(cpu, op, fuel, info->target);
    else
        core_tally(cpu, op, 1, info->taken_cycles);
    return run_op(cpu, branch_target(op), left);
}

Exit op_jump_slowly(Cpu *cpu, const Op *op, Fuel fuel)
{
    uint32_t key = jump_key(&cpu->state, op);
    const JumpSlot *slot = code_jump_slot(&cpu->code, key);
    Fuel left = fuel + code_info(&cpu->code, op)->rest - slot->cost;
    if (slot->key != key || left & FUEL_OVERDRAWN || cpu->refills)
        return leave_by(cpu, op, fuel);
    complete(cpu, op, fuel, key);
    return run_op(cpu, slot->ops, left);
}

Exit op_tally(Cpu *cpu, const Op *op, Fuel fuel)
{
    if (KIND_A(code_info(&cpu->code, op)->kind) == TALLY_MULTIPLY) {
        core_tally(cpu, op, 0, -(int32_t)multiply_cycles_saved(op->rn, cpu->state.r[op->rs]));
    } else if (!condition_holds(&cpu->state, op->rn)) {
        const Op *next = op + op->rd;
        const OpInfo *next_info = code_info(&cpu->code, next);
        int32_t interlock = next_info->first ? next_info->interlock : 0;
        core_tally(cpu, op, 0, interlock - (int32_t)op->immediate);
        core_tally(cpu, next, 0, -interlock);
        return run_op(cpu, next, fuel + op->immediate);
    }
    return run_op(cpu, op + 1, fuel);
}

Exit leave_fetched(Cpu *cpu, const Op *op)
{
    const OpInfo *info = code_info(&cpu->code, op);
    core_go_to(&cpu->state, info->address | info->thumb);
    cpu->state.fetched = true;
    if (cpu->observer) {
        core_tally(cpu, op, 0, info->interlock);
        if (!info->enters)
            core_tally(cpu, op - 1, 1, 0);
    }
    return EXIT_PLAIN;
}

Exit leave_after(Cpu *cpu, const Op *op, Fuel fuel)
{
    const OpInfo *info = code_info(&cpu->code, op);
    if (info[1].ends)
        return leave_by(cpu, op + 1, fuel);
    complete(cpu, op, fuel, next_address(info) | info->thumb);
    return EXIT_PLAIN;
}

Exit leave_aborted(Cpu *cpu, const Op *op, Fuel fuel)
{
    const OpInfo *info = code_info(&cpu->code, op);
    complete(cpu, op, fuel, info->address | info->thumb);
    cpu->state.loaded = CPU_NO_REGISTER;
    return EXIT_DATA_ABORT;
}
