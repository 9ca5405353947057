/* Where ops go to leave their block, or to tell the observer. */
#include "isa/leave.h"

#include "isa/step.h"

static uint32_t next_address(const OpInfo *info)
{
    return info->address + (info->thumb ? 2 : 4);
}

/* Brings the counters to the end of an op's instruction, with a branch taken. */
SPECIALISED void count_through(Cpu *cpu, const OpInfo *info, Fuel fuel)
{
    core_update_counters(cpu, fuel + info->rest - widened(info->taken_cycles));
}

SPECIALISED void report_jump(const CpuObserver *observer, const OpInfo *info, uint32_t key)
{
    observer->jumped(observer->context, info->jump, info->address, next_address(info), core_address_of(key));
}

/* The same for all of the state. */
static void complete(Cpu *cpu, const Op *op, Fuel fuel, uint32_t key)
{
    const OpInfo *info = code_info(&cpu->code, op);
    count_through(cpu, info, fuel);
    cpu->last_address = info->address;
    cpu->state.loaded = info->loaded;
    core_go_to(&cpu->state, key);
    if (info->jumps && cpu->refills)
        core_refill(cpu, next_address(info), info->thumb ? 2 : 4);
    if (cpu->observer)
        core_tally(cpu, op, 1, info->taken_cycles);
    if (cpu->observer && info->reports)
        report_jump(cpu->observer, info, key);
}

__attribute__((noinline)) static Exit leave_by(Cpu *cpu, const Op *op, Fuel fuel)
{
    const OpInfo *info = code_info(&cpu->code, op);
    bool direct = KIND_FAMILY(info->kind) == FAMILY_BRANCH;
    if (direct && info->loaded == CPU_NO_REGISTER && !(info->jumps && cpu->refills))
        cpu->unlinked = op;
    complete(cpu, op, fuel, direct ? info->target : jump_key(op, cpu->state.r[op->rm]));
    return EXIT_PLAIN;
}

/* `fuel` is what is left within the target, and `detail` what it was before. */
static HANDLER(report_branch)
{
    const OpInfo *info = code_info(&cpu->code, op);
    count_through(cpu, info, detail);
    report_jump(cpu->observer, info, info->target);
    return run_op(cpu, branch_target(op), (Baton){fuel, unset()});
}

/* Under an observer every branch and jump has a toll that it cannot pay, and so comes here. */
HANDLER(op_branch_slowly)
{
    const OpInfo *info = code_info(&cpu->code, op);
    Fuel before = fuel + op->cost, left = fuel + FUEL_BARRED;
    if (!cpu->observer || !info->linked || left & FUEL_OVERDRAWN)
        return leave_by(cpu, op, before);
    core_tally(cpu, op, 1, info->taken_cycles);
    if (info->reports)
        return report_branch(cpu, op, before, unset(), left, unset());
    return run_op(cpu, branch_target(op), (Baton){left, unset()});
}

HANDLER(op_jump_slowly)
{
    const JumpSlot *slot = &cpu->code.jumps[detail];
    if (slot->key != address)
        slot = code_jump_slot(&cpu->code, address);
    const OpInfo *info = code_info(&cpu->code, op);
    const Op *target = slot->ops;
    Fuel left = fuel + info->rest - FUEL_BARRED + slot->credit;
    if (slot->key != address || left & FUEL_OVERDRAWN || cpu->refills)
        return leave_by(cpu, op, fuel);
    if (cpu->observer) {
        core_tally(cpu, op, 1, 0);
        count_through(cpu, info, fuel);
        report_jump(cpu->observer, info, address);
    }
    return run_op(cpu, target, (Baton){left, unset()});
}

HANDLER(op_tally)
{
    if (KIND_A(code_info(&cpu->code, op)->kind) == TALLY_MULTIPLY) {
        core_tally(cpu, op, 0, -(int32_t)multiply_cycles_saved(op->rn, cpu->state.r[op->rs]));
    } else if (!condition_holds(&cpu->state, op->rn)) {
        const Op *next = op + op->rd;
        const OpInfo *next_info = code_info(&cpu->code, next);
        int32_t interlock = next_info->first ? next_info->interlock : 0;
        core_tally(cpu, op, 0, interlock - (int32_t)op->immediate);
        core_tally(cpu, next, 0, -interlock);
        return run_op(cpu, next, (Baton){fuel + op->immediate, last});
    }
    return run_op(cpu, op + 1, (Baton){fuel, last});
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
