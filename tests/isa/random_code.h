/* Seeded random programs whose result the architecture fixes: nothing unpredictable, and nothing unaligned.
 *
 * A program is a row of pieces. A piece is one random instruction, after those that make its address valid.
 * SP starts at RANDOM_DATA and drifts by whole words, and every access stays within RANDOM_REACH of there.
 * r12 counts the turns of loops. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RANDOM_DATA = 0x40000, RANDOM_REACH = 0x8000, RANDOM_MOST_PIECES = 40, RANDOM_MOST_BYTES = 8192 };

typedef struct RandomCode {
    uint64_t seed;
    uint32_t size;
    uint8_t bytes[RANDOM_MOST_BYTES];
} RandomCode;

typedef struct RandomClass {
    const char *name;
    void (*add)(RandomCode *code);
    unsigned weight; /* in a mixed program */
} RandomClass;

enum { RANDOM_CLASSES = 10 };

typedef struct RandomSet {
    uint32_t width; /* of an instruction, in bytes */
    /* The last two are control flow, around pieces of the others. */
    RandomClass classes[RANDOM_CLASSES];
} RandomSet;

extern const RandomSet random_arm, random_thumb;

/* From 0 to limit - 1. */
uint32_t random_below(RandomCode *code, uint32_t limit);
/* A word that is often at an edge: a small number, a shift count, a power of two or next to one. */
uint32_t random_operand(RandomCode *code);

/* Adds pieces of any class, or of any but control flow. */
void random_add_pieces(RandomCode *code, const RandomSet *set, uint32_t count, bool with_flow);
/* Returns where the instruction lies. */
uint32_t random_emit(RandomCode *code, uint32_t instruction, uint32_t width);
/* Sets more bits in an instruction that was emitted before. */
void random_patch(RandomCode *code, uint32_t at, uint32_t bits);
