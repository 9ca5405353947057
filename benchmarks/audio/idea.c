#include "benchmarks/audio/idea.h"

enum { WORD_MASK = 0xFFFF, KEY_WORDS = IDEA_KEY_BYTES / 2 };

/* The product modulo 65537, where a zero word stands for 65536, which is -1. */
static inline uint32_t multiply(uint32_t a, uint32_t b)
{
    uint32_t product = a * b;
    if (product == 0)
        return (1 - a - b) & WORD_MASK;
    uint32_t low = product & WORD_MASK, high = product >> 16;
    return (low - high + (low < high)) & WORD_MASK;
}

/* 65537 is prime, so the inverse is the power 65535: the product of the first sixteen squarings. */
static uint16_t multiplicative_inverse(uint32_t word)
{
    uint32_t inverse = 1;
    for (int bit = 0; bit < 16; bit++) {
        inverse = multiply(inverse, word);
        word = multiply(word, word);
    }
    return (uint16_t)inverse;
}

static inline uint32_t load_word(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static inline void store_word(uint8_t *bytes, uint32_t word)
{
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
}

void idea_schedule_encryption(IdeaSchedule *schedule, const uint8_t key[IDEA_KEY_BYTES])
{
    uint16_t *subkeys = schedule->subkeys;
    for (int i = 0; i < KEY_WORDS; i++)
        subkeys[i] = (uint16_t)load_word(key + 2 * i);

    /* Each group of eight is the group before it, rotated left by 25 bits: a word and nine bits. */
    for (int i = KEY_WORDS; i < IDEA_SUBKEYS; i++) {
        const uint16_t *before = subkeys + (i / KEY_WORDS - 1) * KEY_WORDS;
        subkeys[i] = (uint16_t)(before[(i + 1) % KEY_WORDS] << 9 | before[(i + 2) % KEY_WORDS] >> 7);
    }
}

void idea_schedule_decryption(IdeaSchedule *schedule, const uint8_t key[IDEA_KEY_BYTES])
{
    IdeaSchedule forward;
    idea_schedule_encryption(&forward, key);

    for (int round = 0; round <= IDEA_ROUNDS; round++) {
        const uint16_t *from = forward.subkeys + 6 * (IDEA_ROUNDS - round);
        uint16_t *to = schedule->subkeys + 6 * round;
        /* The middle words change places between rounds, but not on the way in or out. */
        int crossed = round != 0 && round != IDEA_ROUNDS;
        to[0] = multiplicative_inverse(from[0]);
        to[1] = (uint16_t)-from[1 + crossed];
        to[2] = (uint16_t)-from[2 - crossed];
        to[3] = multiplicative_inverse(from[3]);
        if (round < IDEA_ROUNDS) {
            to[4] = from[-2];
            to[5] = from[-1];
        }
    }
}

static void apply_to_block(const uint16_t *subkeys, const uint8_t *in, uint8_t *out)
{
    uint32_t a = load_word(in), b = load_word(in + 2), c = load_word(in + 4), d = load_word(in + 6);

    for (int round = 0; round < IDEA_ROUNDS; round++, subkeys += 6) {
        a = multiply(a, subkeys[0]);
        b += subkeys[1];
        c += subkeys[2];
        d = multiply(d, subkeys[3]);

        uint32_t left = multiply((a ^ c) & WORD_MASK, subkeys[4]);
        uint32_t right = multiply(((b ^ d) + left) & WORD_MASK, subkeys[5]);
        left = (left + right) & WORD_MASK;

        uint32_t next_c = b ^ left;
        a ^= right;
        b = c ^ right;
        c = next_c;
        d ^= left;
    }
    store_word(out, multiply(a, subkeys[0]));
    store_word(out + 2, c + subkeys[1]);
    store_word(out + 4, b + subkeys[2]);
    store_word(out + 6, multiply(d, subkeys[3]));
}

void idea_apply(const IdeaSchedule *schedule, const uint8_t *in, uint8_t *out, size_t size)
{
    for (size_t at = 0; at + IDEA_BLOCK_BYTES <= size; at += IDEA_BLOCK_BYTES)
        apply_to_block(schedule->subkeys, in + at, out + at);
}
