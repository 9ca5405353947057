#include "tests/isa/random_code.h"

#include "tests/support/test.h"

uint32_t random_below(RandomCode *code, uint32_t limit)
{
    return test_random(&code->seed) % limit;
}

uint32_t random_operand(RandomCode *code)
{
    uint32_t kind = random_below(code, 8), word = test_random(&code->seed);
    if (kind < 2)
        return word % (kind ? 35 : 3);
    if (kind < 5) {
        uint32_t near_power = (1U << (kind == 2 ? 31 : word % 32)) + word / 32 % 3 - 1;
        return word >> 31 ? -near_power : near_power;
    }
    return word;
}

void random_add_pieces(RandomCode *code, const RandomSet *set, uint32_t count, bool with_flow)
{
    uint32_t total = 0;
    for (int i = 0; i < RANDOM_CLASSES - (with_flow ? 0 : 2); i++)
        total += set->classes[i].weight;
    while (count--) {
        const RandomClass *class = set->classes;
        for (uint32_t lot = random_below(code, total); lot >= class->weight; class ++)
            lot -= class->weight;
        class->add(code);
    }
}

uint32_t random_emit(RandomCode *code, uint32_t instruction, uint32_t width)
{
    if (code->size + sizeof instruction > RANDOM_MOST_BYTES)
        ck_abort_msg("the random program is too long");
    memcpy(code->bytes + code->size, &instruction, width);
    code->size += width;
    return code->size - width;
}

void random_patch(RandomCode *code, uint32_t at, uint32_t bits)
{
    for (; bits; bits >>= 8)
        code->bytes[at++] |= (uint8_t)bits;
}
