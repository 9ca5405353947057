/* The IDEA block cipher of Lai and Massey, in ECB mode. Words are big-endian, as its test vectors have them.
 * All state is in the schedule, so any number of threads may use the cipher at once. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    IDEA_KEY_BYTES = 16,
    IDEA_BLOCK_BYTES = 8,
    IDEA_ROUNDS = 8,
    IDEA_SUBKEYS = 6 * IDEA_ROUNDS + 4,
};

typedef struct IdeaSchedule {
    uint16_t subkeys[IDEA_SUBKEYS];
} IdeaSchedule;

void idea_schedule_encryption(IdeaSchedule *schedule, const uint8_t key[IDEA_KEY_BYTES]);
void idea_schedule_decryption(IdeaSchedule *schedule, const uint8_t key[IDEA_KEY_BYTES]);

/* Encrypts or decrypts, as the schedule says. `size` is a multiple of IDEA_BLOCK_BYTES. `out` may be `in`. */
void idea_apply(const IdeaSchedule *schedule, const uint8_t *in, uint8_t *out, size_t size);
