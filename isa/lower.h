/* Inside isa/: turns one instruction into ops, at the end of a block that is being written. */
#pragma once

#include "isa/core.h"

enum { INSTRUCTION_MOST_OPS = 8 };

typedef struct Writer {
    Cpu *cpu;
    Op *ops;
    OpInfo *infos;
    uint32_t count;
    OpInfo info; /* what the next op's starts from */
} Writer;

/* The ops of an instruction that core_runs_by_hand does not claim. `previous` may be NULL.
 * Returns its guard, whose Rd and `immediate` the caller sets once it knows what follows; or NULL. */
Op *lower_instruction(Writer *writer, const Instruction *instruction, const Instruction *previous);

/* The op that leads on from a block's last instruction to the one after it. */
void lower_block_end(Writer *writer, uint32_t next_address, uint8_t loaded);
