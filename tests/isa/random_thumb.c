#include "tests/isa/random_code.h"

enum { COUNTER = 12, SP = 13, PC = 15 };
enum { LSL = 0x0000, LSR = 0x0800, MOVE_IMMEDIATE = 0x2000, ADD_IMMEDIATE = 0x3000, SUB_IMMEDIATE = 0x3800 };
enum { HIGH_ADD = 0x4400, HIGH_CMP = 0x4500, HIGH_MOV = 0x4600, BX = 0x4700 };
enum { PUSH = 0xB400, POP = 0xBC00, BRANCH_IF = 0xD000, BRANCH = 0xE000, LOAD = 0x0800 };

static uint32_t emit(RandomCode *code, uint32_t instruction)
{
    return random_emit(code, instruction, 2);
}

/* Emits an instruction with its low bits drawn at random. */
static void emit_any(RandomCode *code, uint32_t first, uint32_t count)
{
    emit(code, first + random_below(code, count));
}

static uint32_t high_operation(uint32_t opcode, uint32_t rd, uint32_t rm)
{
    return opcode | (rd & 8) << 4 | rm << 3 | (rd & 7);
}

static void add_shift_or_sum(RandomCode *code)
{
    emit_any(code, 0, 0x2000);
}

static void add_immediate(RandomCode *code)
{
    emit_any(code, MOVE_IMMEDIATE, 0x2000);
}

static void add_arithmetic(RandomCode *code)
{
    enum { MUL = 13 };
    uint32_t opcode = random_below(code, 16), rd = random_below(code, 8);
    uint32_t rm = (rd + (opcode == MUL) + random_below(code, opcode == MUL ? 7 : 8)) % 8;
    emit(code, 0x4000 | opcode << 6 | rm << 3 | rd);
}

static void add_high_registers(RandomCode *code)
{
    uint32_t opcode = HIGH_ADD + 0x100 * random_below(code, 3), rd, rm;
    do {
        rd = random_below(code, PC);
        rm = random_below(code, 16);
    } while ((rd < 8 && rm < 8) || (opcode != HIGH_CMP && (rd == COUNTER || rd == SP)));
    emit(code, high_operation(opcode, rd, rm));
}

/* Leaves a register with a multiple of `size` below 256. */
static void make_offset(RandomCode *code, uint32_t number, uint32_t size)
{
    uint32_t zeros = size / 2;
    emit(code, LSL | (24 + zeros) << 6 | number << 3 | number);
    emit(code, LSR | (24 + zeros) << 6 | number << 3 | number);
    emit(code, LSL | zeros << 6 | number << 3 | number);
}

static uint32_t make_pointer(RandomCode *code, uint32_t size)
{
    uint32_t number = random_below(code, 8);
    make_offset(code, number, size);
    emit(code, high_operation(HIGH_ADD, number, SP));
    return number;
}

static void add_transfer(RandomCode *code)
{
    static const uint32_t sizes_by_register[] = {4, 2, 1, 1, 4, 2, 1, 2}, sizes_by_immediate[] = {4, 1, 2};
    uint32_t rd = random_below(code, 8);
    if (random_below(code, 2)) {
        uint32_t kind = random_below(code, 8), base = make_pointer(code, sizes_by_register[kind]);
        uint32_t offset = (base + 1 + random_below(code, 7)) % 8;
        make_offset(code, offset, sizes_by_register[kind]);
        emit(code, 0x5000 | kind << 9 | offset << 6 | base << 3 | rd);
    } else {
        uint32_t kind = random_below(code, 3), base = make_pointer(code, sizes_by_immediate[kind]);
        emit(code, (0x6000 + 0x1000 * kind) | random_below(code, 64) << 6 | base << 3 | rd);
    }
}

static void add_relative(RandomCode *code)
{
    static const uint32_t ranges[][2] = {{0x4800, 0x800}, {0x9000, 0x1000}, {0xA000, 0x1000}};
    const uint32_t *range = ranges[random_below(code, 3)];
    emit_any(code, range[0], range[1]);
}

static void add_stack(RandomCode *code)
{
    static const uint32_t ranges[][2] = {{PUSH + 1, 0x1FF}, {POP + 1, 0xFF}, {0xB000, 16}, {0xB080, 16}};
    const uint32_t *range = ranges[random_below(code, 4)];
    emit_any(code, range[0], range[1]);
}

static void add_multiple_transfer(RandomCode *code)
{
    uint32_t base = make_pointer(code, 4), load = random_below(code, 2) * LOAD;
    uint32_t list = random_below(code, 0x100) | 1U << (base + 1) % 8;
    emit(code, 0xC000 | load | base << 8 | (load ? list : list & ~(1U << base)));
}

/* Goes over a few pieces, by any means of writing PC. */
static void add_jump(RandomCode *code)
{
    enum { EXCHANGE, MOVE, POP_PC, ALWAYS, CALL, KINDS = 12 };
    uint32_t kind = random_below(code, KINDS), rm = random_below(code, 8), from = code->size, at;
    if (kind <= POP_PC) {
        emit(code, high_operation(HIGH_MOV, rm, PC));
        at = emit(code, ADD_IMMEDIATE | rm << 8 | 1);
        if (kind == POP_PC)
            emit(code, PUSH | 1U << rm);
        const uint32_t through[] = {BX | rm << 3, high_operation(HIGH_MOV, PC, rm), POP | 0x100};
        emit(code, through[kind]);
    } else if (kind == CALL) {
        emit(code, 0xF000);
        at = emit(code, 0xF800);
    } else {
        at = emit(code, kind == ALWAYS ? BRANCH : BRANCH_IF | random_below(code, 14) << 8);
    }
    random_add_pieces(code, &random_thumb, 1 + random_below(code, 3), false);
    random_patch(code, at, (code->size - from - 4) / (kind <= POP_PC ? 1 : 2));
}

static void add_loop(RandomCode *code)
{
    enum { IF_NONZERO = 0x100 };
    uint32_t spare = random_below(code, 8);
    emit(code, MOVE_IMMEDIATE | spare << 8 | (1 + random_below(code, 3)));
    uint32_t top = emit(code, high_operation(HIGH_MOV, COUNTER, spare));
    random_add_pieces(code, &random_thumb, random_below(code, 3), false);
    if (random_below(code, 2))
        add_jump(code);
    emit(code, high_operation(HIGH_MOV, spare, COUNTER));
    emit(code, SUB_IMMEDIATE | spare << 8 | 1);
    emit(code, BRANCH_IF | IF_NONZERO | ((top - code->size - 4) >> 1 & 0xFF));
}

const RandomSet random_thumb = {2,
                                {
                                    {"shifts, sums and differences", add_shift_or_sum, 5},
                                    {"8-bit immediates", add_immediate, 5},
                                    {"two-register operations", add_arithmetic, 6},
                                    {"high registers", add_high_registers, 3},
                                    {"single transfers", add_transfer, 3},
                                    {"relative to PC and SP", add_relative, 4},
                                    {"the stack", add_stack, 2},
                                    {"LDM and STM", add_multiple_transfer, 1},
                                    {"jumps", add_jump, 4},
                                    {"loops", add_loop, 1},
                                }};
