/* Ops: what instructions are translated to. An op is one small step with its operands picked out. Most
 * instructions are one op; the rarer forms are a few, which pass values in the scratch registers.
 *
 * Ops lie in blocks. A block has one entry, runs on past conditional branches, and is paid for in full on
 * entry. Leaving it early gives back the rest. Each op's handler ends by calling the next one's. */
#pragma once

#include "isa/cpu.h"
#include "isa/instruction.h"

enum { ZERO_REGISTER = 16, SCRATCH_OPERAND, SCRATCH_RESULT, SCRATCH_MOVED };

/* Two budgets in one word, so that one subtraction and one test serve both: cycles in the low half and
 * instructions in the high one. A cost has the same form. */
typedef uint32_t Fuel;

#define FUEL_INSTRUCTION 0x10000U
#define FUEL_OVERDRAWN   0x80008000U /* the two signs */
#define FUEL_BARRED      0x40000000U /* a cost that no budget covers */

typedef enum Exit { EXIT_PLAIN, EXIT_DATA_ABORT } Exit;

typedef struct Op Op;
typedef Exit Handler(Cpu *cpu, const Op *op, Fuel fuel);

struct Op {
    Handler *run;
    union {
        struct {
            uint32_t immediate;
            uint8_t rd, rn, rm, rs; /* Rs is the amount, in a shift by a constant */
        };
        struct {
            uint8_t listed[4]; /* see FAMILY_MULTIPLE */
            uint8_t count, base;
            int8_t start, step;
        };
        struct {
            Fuel cost;      /* of going on at the target, less what is left of this block */
            int32_t offset; /* from this op to the target's first, in bytes */
        };
    };
};

/* An op's kind is a family and up to three constants, for which its handler is specialised. */
typedef enum Family {
    FAMILY_DATA,     /* Opcode, Form, whether it sets flags */
    FAMILY_TRANSFER, /* Transfer, Addressing */
    /* LDR or STR, how many registers. `listed` has the first register of a run, and the last three.
     * With a count of 0, `immediate` is the list. */
    FAMILY_MULTIPLE,
    FAMILY_MULTIPLY, /* Product */
    FAMILY_SELECT,   /* Condition, IMMEDIATE or REGISTER: a conditional move */
    FAMILY_GUARD,    /* Condition: if it fails, gets `immediate` back and goes on Rd ops later */
    FAMILY_BRANCH,   /* Condition */
    FAMILY_OTHER,    /* Other */
} Family;

/* The forms from LSL_BY on are for MOV alone. */
typedef enum Form {
    IMMEDIATE,
    ROTATED,
    REGISTER,
    LSL,
    LSR,
    ASR,
    ROR,
    LSL_BY,
    LSR_BY,
    ASR_BY,
    ROR_BY,
    RRX
} Form;

/* The first three add the immediate, and the others Rm shifted left. */
typedef enum Addressing { OFFSET, PRE, POST, INDEX, INDEX_PRE, INDEX_POST } Addressing;

typedef enum Other {
    JUMP,           /* to Rm without the bits of Rd and with those of Rn. It gets `immediate` back */
    LONG_FLAGS,     /* N and Z of Rd and Rn together */
    TALLY_MULTIPLY, /* for the observer: what the multiply after it will save */
    TALLY_GUARD,    /* for the observer: a guard, with its condition in Rn */
} Other;

enum { MULTIPLE_MOST_LISTED = 10 };

typedef uint16_t Kind;
enum { KINDS = 1 << 12 };

#define KIND(family, a, b, c)                                                                                \
    ((Kind)((unsigned)(family) << 9 | (unsigned)(a) << 5 | (unsigned)(b) << 1 | (unsigned)(c)))
#define KIND_FAMILY(kind) ((kind) >> 9)
#define KIND_A(kind)      ((kind) >> 5 & 15)
#define KIND_B(kind)      ((kind) >> 1 & 15)
#define KIND_C(kind)      ((kind)&1)

/* What the handlers need only now and then, kept apart so that ops stay small. */
typedef struct OpInfo {
    Handler *open;      /* what runs the op, perhaps with the next, when no fetch stands in the way */
    uint32_t address;   /* of its instruction */
    Fuel rest;          /* the cost of the block after its instruction */
    uint32_t target;    /* of a branch, with bit 0 set for Thumb; the list of an LDM or STM */
    uint32_t next_gate; /* in its granule's list of open gates */
    Kind kind;
    uint8_t cycles, interlock; /* as paid on entry to the block */
    int8_t taken_cycles;       /* what taking a branch adds */
    uint8_t seen;       /* when its gate was last reached while closed, by the cache's count of fills */
    uint8_t loaded : 5; /* for CpuState.loaded, once the op has run */
    uint8_t jump : 2;   /* a JumpKind: direct, call or indirect */
    bool thumb : 1;
    bool first : 1;   /* of its instruction */
    bool enters : 1;  /* it is the first of its block */
    bool gate : 1;    /* its instruction is the first of a fetch span */
    bool ends : 1;    /* it leads on from the op before it, and is no instruction of its own */
    bool jumps : 1;   /* it is a write to PC, rather than the block's end */
    bool reports : 1; /* the observer hears when it is taken */
    bool linked : 1;
    bool parted : 1; /* a gate that no pair runs into */
} OpInfo;

Handler *op_handler(Kind kind);
/* A handler that runs two ops in one go, or NULL. */
Handler *op_pair_handler(Kind first, Kind second);

/* Where handlers go when the short way is barred. */
Handler op_fetch, op_transfer_slowly, op_multiple_slowly, op_branch_slowly, op_jump_slowly, op_tally;
/* These take an aligned address. `base` is what Rn must hold afterwards. */
Exit op_load_missed(Cpu *cpu, const Op *op, Fuel fuel, uint32_t address);
typedef Exit StoreMissed(Cpu *cpu, const Op *op, Fuel fuel, uint32_t address, uint32_t base);
StoreMissed op_word_missed, op_halfword_missed, op_byte_missed;
