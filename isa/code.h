/* The store of translated code: its blocks, how they are found and linked, and when they go stale.
 *
 * A hit on a fetch costs nothing here. The first op of each fetch span is a gate: while closed, its handler
 * is op_fetch. It opens once fetches from its granule are quiet, and closes when they no longer are. */
#pragma once

#include "isa/op.h"

enum { BLOCK_MOST_OPS = 512, JUMP_SLOTS = 32768 };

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
    uint32_t blocks;     /* those that start here */
    uint32_t open_gates; /* an op's index, or 0 */
    uint32_t decoded;    /* a bit for each halfword */
} CodeGranule;

typedef struct JumpSlot {
    uint32_t key;
    Fuel cost;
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
    CodeGranule *granules;
    uint32_t op_count, block_count;
    bool stale; /* clear it before any more runs */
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

void code_open_gate(Code *code, const Op *op);
/* Lets a branch go straight to its target. With a `toll`, it still passes through op_branch_slowly. */
void code_link(Code *code, const Op *branch, const Block *target, Fuel toll);

static inline OpInfo *code_info(const Code *code, const Op *op)
{
    return &code->infos[op - code->ops];
}

static inline JumpSlot *code_jump_slot(Code *code, uint32_t key)
{
    return &code->jumps[key / 4 % JUMP_SLOTS];
}
