/* The store of translated code: its blocks, how they are found and linked, and when they go stale.
 *
 * A hit on a fetch costs nothing here. The first op of each fetch span is a gate: while closed, its handler
 * is op_fetch. It opens once fetches from its granule are quiet, and closes when they no longer are. */
#pragma once

#include "isa/op.h"

enum { BLOCK_MOST_OPS = 512, JUMP_SLOTS = 32768, RETURN_RING = 64, GATES_A_SET = 4 };

/* A key is an address, with bit 0 set for Thumb. */
typedef struct Block {
    uint32_t key, end; /* `end` is the address after the last byte that was decoded */
    uint32_t next;     /* in its granule's list: 1 + an index, or 0 */
    Fuel cost;
    Op *ops; /* NULL if the driver must deal with the first instruction itself */
    uint32_t op_count;
    uint32_t first_reads;
    bool single; /* one instruction, whose interlock and fetch are the driver's job */
    Instruction first;
} Block;

typedef struct CodeGranule {
    uint32_t blocks;  /* those that start here */
    uint32_t gates;   /* its first GateSet, or 0, which is empty */
    uint32_t decoded; /* a bit for each halfword */
} CodeGranule;

/* Some of a granule's gates, as they were first reached. A place that is not in use names op 0, a dummy. */
typedef struct GateSet {
    Handler *open[GATES_A_SET];
    uint32_t gates[GATES_A_SET];
    uint32_t next;
    uint8_t count, parted;
} GateSet;

typedef struct JumpSlot {
    uint32_t key;
    Fuel credit; /* FUEL_BARRED less the block's cost. A jump pays FUEL_BARRED, so an empty slot bars it */
    const Op *ops;
} JumpSlot;

/* For the observer: how often the block was left after this op's instruction, and how that instruction's
 * cycles differed from those paid on entry. Each comes plain and weighted. */
typedef struct Tally {
    uint64_t exits, weighted_exits;
    uint64_t cycles, weighted_cycles;
} Tally;

typedef struct Code {
    Memory *memory;
    Op *ops; /* these three run in parallel, from index 1 */
    OpInfo *infos;
    Tally *tallies;
    Block *blocks;
    GateSet *gate_sets;
    CodeGranule *granules;
    uint32_t op_count, block_count, gate_set_count;
    bool stale; /* clear it before any more runs */
    /* A ring of the slots that the latest calls will return through. It is a guess that spares the host a
     * wait for the guest's stack. */
    uint32_t return_count, returns[RETURN_RING];
    JumpSlot jumps[JUMP_SLOTS];
} Code;

/* `code` starts zeroed. */
bool code_create(Code *code, Memory *memory);
void code_destroy(Code *code);
void code_clear(Code *code);
bool code_has_room(const Code *code);

/* The key's address must be RAM. */
Block *code_find(const Code *code, uint32_t key, bool single);
/* Takes in a block whose ops were written at the end of the store, and gives them their handlers. */
Block *code_add(Code *code, const Block *block);

/* gates.c: all of a granule's gates open together, when one is reached and fetches there are quiet. */
void gates_open(Code *code, const OpInfo *reached);
void gates_close(void *context, uint32_t granule);

/* Lets a branch go straight to its target. With a `toll`, it still passes through op_branch_slowly. */
void code_link(Code *code, const Op *branch, const Block *target, Fuel toll);

static inline OpInfo *code_info(const Code *code, const Op *op)
{
    return &code->infos[op - code->ops];
}

static inline uint32_t code_jump_index(uint32_t key)
{
    return key / 4 % JUMP_SLOTS;
}

static inline JumpSlot *code_jump_slot(Code *code, uint32_t key)
{
    return &code->jumps[code_jump_index(key)];
}
