/* What each kind of op does. step() is the short way through an op, and divert() is where it goes when that
 * says no: a branch that is taken, a guard that fails, an access that is not quiet. */
#pragma once

#include "isa/alu.h"
#include "isa/core.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "guest words are read as host words");

SPECIALISED uint32_t step_operand(CpuState *state, const Op *op, Form form, bool sets_carry)
{
    if (form == ROTATED && sets_carry)
        state->carry = bit(op->immediate, 31);
    if (form <= ROTATED)
        return op->immediate;
    uint32_t value = state->r[op->rm];
    if (form == REGISTER)
        return value;
    if (form <= ROR)
        return shift_near(state, (Shift)(form - LSL), value, op->rs, sets_carry);
    if (form <= ROR_BY)
        return shift_far(state, (Shift)(form - LSL_BY), value, state->r[op->rs] & 0xFF, sets_carry);
    return shift_through_carry(state, value, sets_carry);
}

SPECIALISED void step_data(CpuState *state, const Op *op, Opcode opcode, Form form, bool sets_flags)
{
    uint32_t first = state->r[op->rn], *destination = &state->r[op->rd];
    uint32_t second = step_operand(state, op, form, sets_flags && !opcode_adds(opcode));
    uint32_t result = alu_operate(state, opcode, first, second, sets_flags);
    if (!opcode_compares(opcode))
        *destination = result;
    if (sets_flags)
        state->nz = (int32_t)result;
}

SPECIALISED Fuel step_multiply(CpuState *state, const Op *op, Product product)
{
    uint32_t *r = state->r, a = r[op->rm], b = r[op->rs];
    if (product >= UMULL) {
        uint64_t result = alu_multiply_long(product, a, b, (uint64_t)r[op->rd] << 32 | r[op->rn]);
        r[op->rn] = (uint32_t)result;
        r[op->rd] = (uint32_t)(result >> 32);
    } else {
        r[op->rd] = a * b + (product == MLA ? r[op->rn] : 0);
    }
    return multiply_cycles_saved(product, b);
}

SPECIALISED void step_select(CpuState *state, const Op *op, Condition condition, Form form)
{
    uint32_t *destination = &state->r[op->rd], chosen = -(uint32_t)condition_holds(state, condition);
    *destination ^= (*destination ^ step_operand(state, op, form, false)) & chosen;
}

typedef struct Place {
    uint32_t address, moved_base;
} Place;

SPECIALISED Place transfer_place(const CpuState *state, const Op *op, Addressing addressing)
{
    uint32_t base = state->r[op->rn];
    uint32_t moved = base + (addressing < INDEX ? op->immediate : state->r[op->rm] << op->rs);
    return (Place){addressing == POST || addressing == INDEX_POST ? base : moved, moved};
}

SPECIALISED bool writes_back(Kind kind)
{
    return KIND_B(kind) != OFFSET && KIND_B(kind) != INDEX;
}

/* A register that is both loaded and written back keeps the loaded value. */
SPECIALISED void transfer_finish(CpuState *state, const Op *op, Kind kind, Place place, uint32_t value)
{
    if (writes_back(kind))
        state->r[op->rn] = place.moved_base;
    if (transfer_loads(KIND_A(kind)))
        state->r[op->rd] = value;
}

SPECIALISED bool step_transfer(Cpu *cpu, const Op *op, Kind kind)
{
    Transfer transfer = KIND_A(kind);
    Place place = transfer_place(&cpu->state, op, KIND_B(kind));
    uint32_t size = transfer_bytes(transfer), value = 0;
    uint8_t *ram = cpu->ram;
    bool loads = transfer_loads(transfer);
    if (!(MEMORY_QUIET(ram, place.address) & (loads ? ACCESS_READ : ACCESS_WRITE)) || place.address % size)
        return false;
    if (loads)
        memcpy(&value, ram + place.address, size);
    else
        memcpy(ram + place.address, &cpu->state.r[op->rd], size);
    transfer_finish(&cpu->state, op, kind, place, extend_loaded(transfer, value));
    return true;
}

SPECIALISED void move_word(uint32_t *reg, uint8_t *word, bool loads)
{
    if (loads)
        memcpy(reg, word, 4);
    else
        memcpy(word, reg, 4);
}

SPECIALISED bool step_multiple(Cpu *cpu, const Op *op, bool loads, uint32_t listed_count)
{
    const Op fields = *op;
    uint32_t *r = cpu->state.r, base = r[fields.base], address = (base + widened(fields.start)) & ~3U;
    uint32_t count = listed_count ? listed_count : fields.count;
    uint8_t *ram = cpu->ram, *words = ram + address;
    unsigned quiet = MEMORY_QUIET(ram, address) & MEMORY_QUIET(ram, address + 4 * count - 4);
    if (count > RAM_GRANULE_BYTES / 4 + 1)
        quiet &= MEMORY_QUIET(ram, address + RAM_GRANULE_BYTES);
    if (!(quiet & (loads ? ACCESS_READ : ACCESS_WRITE)))
        return false;

    if (loads)
        r[fields.base] = base + widened(fields.step);
    for (uint32_t list = listed_count ? 0 : fields.immediate; list; list &= list - 1, words += 4)
        move_word(&r[__builtin_ctz(list)], words, loads);
#pragma GCC unroll 16
    for (uint32_t i = 0; i < listed_count; i++)
        move_word(i + 3 < count ? &r[fields.listed[0]] + i : &r[op->listed[i + 4 - count]], words + 4 * i,
                  loads);
    if (!loads)
        r[fields.base] = base + widened(fields.step);
    return true;
}

SPECIALISED bool step_other(CpuState *state, const Op *op, Other other)
{
    if (other != LONG_FLAGS)
        return false;
    uint32_t high = state->r[op->rd];
    state->nz = (int64_t)((uint64_t)high << 32 | high | state->r[op->rn]);
    return true;
}

SPECIALISED bool step(Cpu *cpu, const Op *op, Fuel *fuel, Kind kind)
{
    CpuState *state = &cpu->state;
    switch (KIND_FAMILY(kind)) {
    case FAMILY_DATA:
        step_data(state, op, KIND_A(kind), KIND_B(kind), KIND_C(kind));
        return true;
    case FAMILY_TRANSFER:
        return __builtin_expect(step_transfer(cpu, op, kind), true);
    case FAMILY_MULTIPLE:
        return __builtin_expect(step_multiple(cpu, op, KIND_A(kind) == LDR, KIND_B(kind)), true);
    case FAMILY_MULTIPLY:
        *fuel += step_multiply(state, op, KIND_A(kind));
        return true;
    case FAMILY_SELECT:
        step_select(state, op, KIND_A(kind), KIND_B(kind));
        return true;
    case FAMILY_GUARD:
        return condition_holds(state, KIND_A(kind));
    case FAMILY_BRANCH:
        return !condition_holds(state, KIND_A(kind));
    default:
        return step_other(state, op, KIND_A(kind));
    }
}

SPECIALISED Exit run_op(Cpu *cpu, const Op *op, Fuel fuel)
{
    return op->run(cpu, op, fuel);
}

SPECIALISED const Op *branch_target(const Op *op)
{
    return (const Op *)((const char *)op + op->offset);
}

SPECIALISED uint32_t jump_key(const CpuState *state, const Op *op)
{
    return (state->r[op->rm] & ~(uint32_t)op->rd) | op->rn;
}

SPECIALISED Exit take_branch(Cpu *cpu, const Op *op, Fuel fuel)
{
    Fuel left = fuel - op->cost;
    if (__builtin_expect(left & FUEL_OVERDRAWN, false))
        return op_branch_slowly(cpu, op, fuel);
    return run_op(cpu, branch_target(op), left);
}

SPECIALISED Exit take_jump(Cpu *cpu, const Op *op, Fuel fuel)
{
    uint32_t key = jump_key(&cpu->state, op);
    const JumpSlot *slot = code_jump_slot(&cpu->code, key);
    Fuel left = fuel + op->immediate - slot->cost;
    if (__builtin_expect(slot->key != key || left & FUEL_OVERDRAWN, false))
        return op_jump_slowly(cpu, op, fuel);
    return run_op(cpu, slot->ops, left);
}

SPECIALISED Exit divert_transfer(Cpu *cpu, const Op *op, Fuel fuel, Kind kind)
{
    Place place = transfer_place(&cpu->state, op, KIND_B(kind));
    uint32_t size = transfer_bytes(KIND_A(kind));
    if (place.address % size)
        return op_transfer_slowly(cpu, op, fuel);
    if (transfer_loads(KIND_A(kind)))
        return op_load_missed(cpu, op, fuel, place.address);
    StoreMissed *missed = size == 4 ? op_word_missed : size == 2 ? op_halfword_missed : op_byte_missed;
    return missed(cpu, op, fuel, place.address, writes_back(kind) ? place.moved_base : cpu->state.r[op->rn]);
}

SPECIALISED Exit divert(Cpu *cpu, const Op *op, Fuel fuel, Kind kind)
{
    switch (KIND_FAMILY(kind)) {
    case FAMILY_TRANSFER:
        return divert_transfer(cpu, op, fuel, kind);
    case FAMILY_MULTIPLE:
        return op_multiple_slowly(cpu, op, fuel);
    case FAMILY_GUARD:
        return run_op(cpu, op + op->rd, fuel + op->immediate);
    case FAMILY_BRANCH:
        return take_branch(cpu, op, fuel);
    default:
        return KIND_A(kind) == JUMP ? take_jump(cpu, op, fuel) : op_tally(cpu, op, fuel);
    }
}
