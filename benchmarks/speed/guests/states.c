/* State machines: a lexer turns random postfix programs into bytecode, and a stack machine runs them. */
#include "benchmarks/speed/guests/workload.h"

enum { TEXT_BYTES = 2048, PROGRAMS = 4, RUNS = 4, VARIABLES = 26 };

typedef enum Operation {
    HALT,
    PUSH,
    LOAD,
    STORE,
    ADD,
    SUBTRACT,
    MULTIPLY,
    XOR,
    SHIFT,
    LESS,
    SKIP_IF
} Operation;
typedef enum State { BETWEEN, ZERO, DECIMAL, HEXADECIMAL, TARGET, COMMENT } State;

typedef struct Instruction {
    uint8_t operation;
    int16_t operand;
} Instruction;

typedef struct Lexer {
    State state;
    unsigned number;
    Instruction *next;
} Lexer;

static char text[TEXT_BYTES];
static Instruction program[TEXT_BYTES / 2];

/* In a pattern, V is a variable, D a digit, H a hexadecimal digit and O an operator. */
static void write_program(uint32_t *seed)
{
    static const char *const patterns[] = {
        "V V O =V\n",          "V DDD O V O =V\n",      "0xHHH V O =V # a note\n",
        "V V < ? V DD O =V\n", "V D > V 0xHH O O =V\n",
    };
    char *out = text;
    while (out < text + TEXT_BYTES - 32) {
        for (const char *in = patterns[random_below(seed, 5)]; *in; in++) {
            switch (*in) {
            case 'V':
                *out++ = (char)('a' + random_below(seed, VARIABLES));
                break;
            case 'D':
            case 'H':
                *out++ = "0123456789abcdef"[random_below(seed, *in == 'D' ? 10 : 16)];
                break;
            case 'O':
                *out++ = "+-*^"[random_below(seed, 4)];
                break;
            default:
                *out++ = *in;
            }
        }
    }
    *out = '\0';
}

static void emit(Lexer *lexer, Operation operation, unsigned operand)
{
    *lexer->next++ = (Instruction){(uint8_t)operation, (int16_t)operand};
    lexer->state = BETWEEN;
}

static void start_token(Lexer *lexer, unsigned character)
{
    static const uint8_t operators[128] = {['+'] = ADD,   ['-'] = SUBTRACT, ['*'] = MULTIPLY, ['^'] = XOR,
                                           ['>'] = SHIFT, ['<'] = LESS,     ['?'] = SKIP_IF};
    if (character - '0' < 10) {
        lexer->number = character - '0';
        lexer->state = lexer->number ? DECIMAL : ZERO;
    } else if (character - 'a' < VARIABLES) {
        emit(lexer, LOAD, character - 'a');
    } else if (character == '=' || character == '#') {
        lexer->state = character == '=' ? TARGET : COMMENT;
    } else if (operators[character]) {
        emit(lexer, operators[character], 0);
    }
}

static void continue_number(Lexer *lexer, unsigned character, unsigned base)
{
    if (character - '0' < 10)
        lexer->number = lexer->number * base + character - '0';
    else if (character - 'a' < base - 10)
        lexer->number = lexer->number * base + character - 'a' + 10;
    else
        emit(lexer, PUSH, lexer->number);
}

static void compile(void)
{
    Lexer lexer = {.next = program};
    for (const char *in = text; *in; in++) {
        unsigned character = (unsigned char)*in;
        switch (lexer.state) {
        case BETWEEN:
            start_token(&lexer, character);
            break;
        case ZERO:
            lexer.state = character == 'x' ? HEXADECIMAL : DECIMAL;
            if (lexer.state == DECIMAL)
                continue_number(&lexer, character, 10);
            break;
        case DECIMAL:
            continue_number(&lexer, character, 10);
            break;
        case HEXADECIMAL:
            continue_number(&lexer, character, 16);
            break;
        case TARGET:
            emit(&lexer, STORE, character - 'a');
            break;
        case COMMENT:
            lexer.state = character == '\n' ? BETWEEN : COMMENT;
            break;
        }
    }
    emit(&lexer, HALT, 0);
}

static void execute(uint32_t variables[VARIABLES])
{
    static uint32_t stack[8];
    uint32_t *below = stack, top = 0;
    for (const Instruction *at = program; at->operation != HALT; at++) {
        switch (at->operation) {
        case PUSH:
        case LOAD:
            *below++ = top;
            top = at->operation == PUSH ? (uint32_t)at->operand : variables[at->operand];
            break;
        case STORE:
            variables[at->operand] += top;
            top = *--below;
            break;
        case ADD:
            top += *--below;
            break;
        case SUBTRACT:
            top = *--below - top;
            break;
        case MULTIPLY:
            top *= *--below;
            break;
        case XOR:
            top ^= *--below;
            break;
        case SHIFT:
            top = *--below >> top;
            break;
        case LESS:
            top = *--below < top;
            break;
        case SKIP_IF:
            while (top && at->operation != STORE)
                at++;
            top = *--below;
            break;
        }
    }
}

static uint32_t run_round(uint32_t seed)
{
    uint32_t variables[VARIABLES];
    for (int i = 0; i < VARIABLES; i++)
        variables[i] = next_random(&seed);
    for (int i = 0; i < PROGRAMS; i++) {
        write_program(&seed);
        compile();
        for (int run = 0; run < RUNS; run++)
            execute(variables);
    }
    for (int i = 0; i < VARIABLES; i++)
        seed = fold(seed, variables[i]);
    return seed;
}

const Workload states_workload = {run_round, 2500};
