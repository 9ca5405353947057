#include "tests/isa/random_code.h"

enum { COUNTER = 12, SP = 13, LR = 14, PC = 15 };
enum { AND = 0, SUB = 2, ADD = 4, TST = 8, CMP = 10, CMN = 11, ORR = 12, MOV = 13, MVN = 15 };
enum { LOAD = 1 << 20, SETS = 1 << 20, BACK = 1 << 21, BYTE = 1 << 22, UP = 1 << 23, PRE = 1 << 24 };
enum { IMMEDIATE = 1 << 25, DATA_AS_IMMEDIATE = 0x701 }; /* 1 rotated right by 14 */

#define ALWAYS     0xE0000000U
#define IF_NONZERO 0x10000000U
#define BRANCH     0x0A000000U

static uint32_t emit(RandomCode *code, uint32_t instruction)
{
    return random_emit(code, instruction, 4);
}

static uint32_t maybe(RandomCode *code, uint32_t bits)
{
    return random_below(code, 2) ? bits : 0;
}

static uint32_t condition(RandomCode *code)
{
    return random_below(code, 3) ? ALWAYS : random_below(code, 14) << 28;
}

/* A register that may be overwritten, outside a mask. Low ones come often, so that neighbours depend. */
static uint32_t target(RandomCode *code, uint32_t taken)
{
    for (taken |= 1U << COUNTER | 1U << SP;;) {
        uint32_t number = random_below(code, random_below(code, 2) ? 4 : PC);
        if (!(taken >> number & 1))
            return number;
    }
}

static uint32_t source(RandomCode *code, bool or_pc)
{
    return random_below(code, random_below(code, 2) ? 4 : PC + or_pc);
}

static uint32_t operation(uint32_t opcode, uint32_t rd, uint32_t rn, uint32_t operand)
{
    return opcode << 21 | rn << 16 | rd << 12 | operand;
}

static uint32_t immediate_shift(RandomCode *code)
{
    uint32_t amount = random_below(code, random_below(code, 2) ? 4 : 32);
    return amount << 7 | random_below(code, 4) << 5;
}

static void add_data(RandomCode *code, uint32_t operand, bool or_pc)
{
    uint32_t opcode = random_below(code, 16);
    bool compares = opcode >= TST && opcode <= CMN;
    uint32_t rd = compares ? 0 : target(code, 0),
             rn = opcode == MOV || opcode == MVN ? 0 : source(code, or_pc);
    uint32_t sets = compares ? SETS : maybe(code, SETS);
    emit(code, condition(code) | operation(opcode, rd, rn, operand) | sets);
}

static void add_data_immediate(RandomCode *code)
{
    add_data(code, IMMEDIATE | random_below(code, random_below(code, 2) ? 0x1000 : 4), true);
}

static void add_data_register(RandomCode *code)
{
    uint32_t shift = maybe(code, immediate_shift(code));
    add_data(code, shift | source(code, true), true);
}

static void add_data_register_shift(RandomCode *code)
{
    uint32_t rs = source(code, false), rm = source(code, false);
    add_data(code, rs << 8 | random_below(code, 4) << 5 | 0x10 | rm, false);
}

static void add_multiply(RandomCode *code)
{
    static const uint32_t kinds[] = {0, 1, 4, 5, 6, 7};
    uint32_t kind = kinds[random_below(code, 6)], rm = source(code, false), rs = source(code, false);
    uint32_t high = target(code, 1U << rm), sets = maybe(code, SETS);
    uint32_t low = kind == 0 ? 0 : kind == 1 ? source(code, false) : target(code, 1U << rm | 1U << high);
    emit(code, condition(code) | operation(kind, low, high, rs << 8 | 0x90 | rm) | sets);
}

/* Leaves a register with a multiple of `size` below 256. */
static uint32_t make_offset(RandomCode *code, uint32_t size, uint32_t taken)
{
    uint32_t number = target(code, taken);
    emit(code, ALWAYS | operation(AND, number, number, IMMEDIATE | (0x100 - size)));
    return number;
}

static uint32_t make_pointer(RandomCode *code, uint32_t size)
{
    uint32_t number = make_offset(code, size, 0);
    emit(code, ALWAYS | operation(ORR, number, number, IMMEDIATE | DATA_AS_IMMEDIATE));
    return number;
}

/* The bits of a word or byte transfer that give a register offset. */
static uint32_t make_shifted_offset(RandomCode *code, uint32_t size, uint32_t base, bool applies_first)
{
    uint32_t rm = make_offset(code, size, 1U << base), type = random_below(code, 4);
    if (!applies_first)
        return immediate_shift(code) | rm;
    if (type == 0)
        return random_below(code, 6) << 7 | rm;
    uint32_t amount = 1 + random_below(code, 23);
    emit(code, ALWAYS | operation(MOV, rm, 0, amount << 7 | rm));
    return amount << 7 | type << 5 | rm;
}

/* Adds the direction, the registers and the condition to a single transfer. */
static void finish_transfer(RandomCode *code, uint32_t bits, uint32_t base)
{
    uint32_t rd =
        bits & LOAD ? target(code, bits & PRE && !(bits & BACK) ? 0 : 1U << base) : target(code, 1U << base);
    bits |= maybe(code, UP);
    emit(code, condition(code) | bits | base << 16 | rd << 12);
}

static uint32_t indexing(RandomCode *code)
{
    static const uint32_t modes[] = {PRE, PRE, PRE | BACK, 0};
    return modes[random_below(code, 4)];
}

static void add_transfer(RandomCode *code)
{
    uint32_t bits = 0x04000000 | maybe(code, LOAD), form = random_below(code, 8);
    bits |= maybe(code, BYTE);
    uint32_t size = bits & BYTE ? 1 : 4;
    if (form == 0) {
        finish_transfer(code, bits | LOAD | PRE | (random_below(code, 64) & -size), PC);
    } else if (form < 4) {
        bits |= indexing(code);
        finish_transfer(code, bits | 4 * random_below(code, 8), SP);
    } else {
        uint32_t base = make_pointer(code, size);
        bits |= indexing(code);
        bits |= form < 6 ? random_below(code, 0x1000) & -size
                         : IMMEDIATE | make_shifted_offset(code, size, base, bits & PRE);
        finish_transfer(code, bits, base);
    }
}

static void add_halfword_transfer(RandomCode *code)
{
    static const uint32_t kinds[] = {0xB0, LOAD | 0xB0, LOAD | 0xD0, LOAD | 0xF0};
    enum { SIGNED_BYTE = 2, IMMEDIATE_OFFSET = 1 << 22 };
    uint32_t kind = random_below(code, 4), size = kind == SIGNED_BYTE ? 1 : 2, form = random_below(code, 3);
    uint32_t base = form == 0 ? SP : make_pointer(code, size), bits = kinds[kind] | indexing(code);
    uint32_t offset = form == 0 ? 4 * random_below(code, 8) : random_below(code, 0x100) & -size;
    bits |=
        form == 2 ? make_offset(code, size, 1U << base) : IMMEDIATE_OFFSET | offset >> 4 << 8 | (offset & 15);
    finish_transfer(code, bits, base);
}

static void add_multiple_transfer(RandomCode *code)
{
    uint32_t base = random_below(code, 2) ? SP : make_pointer(code, 4);
    uint32_t bits = 0x08000000 | (random_below(code, 1 << 25) & (PRE | UP | BACK | LOAD));
    uint32_t list = random_below(code, 0x10000);
    list &= random_below(code, 2) ? 0xFFFF : random_below(code, 0x10000);
    if (bits & LOAD)
        list &= ~(1U << COUNTER | 1U << SP | 1U << PC);
    if (bits & BACK)
        list &= ~(1U << base);
    list |= 1U << target(code, 1U << base);
    emit(code, condition(code) | bits | base << 16 | list);
}

static void add_swap_or_status(RandomCode *code)
{
    uint32_t kind = random_below(code, 5), when = condition(code);
    if (kind < 2) {
        uint32_t base = make_pointer(code, kind ? 1 : 4), rm = target(code, 1U << base);
        emit(code, when | 0x01000090 | kind * BYTE | base << 16 | target(code, 1U << base) << 12 | rm);
    } else if (kind == 2) {
        emit(code, when | 0x010F0000 | target(code, 0) << 12); /* MRS */
    } else if (kind == 3) {
        emit(code, when | 0x0128F000 | source(code, false)); /* MSR CPSR_f */
    } else {
        emit(code, when | 0x0328F200 | random_below(code, 16));
    }
}

/* Goes over a few pieces, by any means of writing PC. */
static void add_jump(RandomCode *code)
{
    enum { BX, MOVE, LDR, LDM, ADD_PC, BL, KINDS = 12 };
    uint32_t kind = random_below(code, KINDS), rm = target(code, 0), when = random_below(code, 15) << 28;
    if (kind > BL && random_below(code, 2))
        emit(code, ALWAYS | operation(CMP, 0, rm, maybe(code, IMMEDIATE) | SETS | 1));
    uint32_t at = emit(code, kind >= BL       ? when | BRANCH | (kind == BL) << 24
                             : kind == ADD_PC ? when | operation(ADD, PC, PC, IMMEDIATE)
                                              : ALWAYS | operation(ADD, rm, PC, IMMEDIATE));
    if (kind == LDR || kind == LDM)
        emit(code, 0xE58D0000 | rm << 12); /* STR rm, [sp] */
    const uint32_t through[] = {0x012FFF10 | rm, operation(MOV, PC, 0, rm), 0x059DF000, 0x089D8000};
    if (kind <= LDM)
        emit(code, when | through[kind]);
    random_add_pieces(code, &random_arm, 1 + random_below(code, 3), false);
    random_patch(code, at, (code->size - at - 8) / (kind >= BL ? 4 : 1));
}

static void add_loop(RandomCode *code)
{
    emit(code, ALWAYS | operation(MOV, COUNTER, 0, IMMEDIATE | (1 + random_below(code, 3))));
    uint32_t top = code->size;
    random_add_pieces(code, &random_arm, random_below(code, 3), false);
    if (random_below(code, 2))
        add_jump(code);
    emit(code, ALWAYS | operation(SUB, COUNTER, COUNTER, IMMEDIATE | SETS | 1));
    emit(code, IF_NONZERO | BRANCH | ((top - code->size - 8) >> 2 & 0xFFFFFF));
}

const RandomSet random_arm = {4,
                              {
                                  {"data processing, immediate", add_data_immediate, 6},
                                  {"data processing, register", add_data_register, 8},
                                  {"data processing, shift by register", add_data_register_shift, 2},
                                  {"multiplies", add_multiply, 2},
                                  {"word and byte transfers", add_transfer, 6},
                                  {"halfword and signed transfers", add_halfword_transfer, 2},
                                  {"LDM and STM", add_multiple_transfer, 2},
                                  {"SWP, MRS and MSR", add_swap_or_status, 1},
                                  {"jumps", add_jump, 4},
                                  {"loops", add_loop, 1},
                              }};
