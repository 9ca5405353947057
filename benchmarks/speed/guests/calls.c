/* Calls and returns: formula trees walked through tables of methods, qsort, and a game's recursive search. */
#include "benchmarks/speed/guests/workload.h"

#include <stdlib.h>

enum { TREE_DEPTH = 6, SAMPLES = 200, HEAPS = 3, SEARCH_DEPTH = 5 };

typedef struct Formula Formula;
typedef int32_t Evaluate(const Formula *formula, int32_t x);

struct Formula {
    Evaluate *evaluate;
    const Formula *left, *right;
    int16_t constant;
};

static int32_t value_of(const Formula *formula, int32_t x)
{
    return formula->evaluate(formula, x);
}

static int32_t shifted_input(const Formula *formula, int32_t x)
{
    return x + formula->constant;
}

static int32_t difference(const Formula *formula, int32_t x)
{
    return value_of(formula->left, x) - value_of(formula->right, x);
}

static int32_t larger(const Formula *formula, int32_t x)
{
    int32_t left = value_of(formula->left, x), right = value_of(formula->right, x);
    return left > right ? left : right;
}

static int32_t scaled_product(const Formula *formula, int32_t x)
{
    return (int16_t)((int64_t)value_of(formula->left, x) * value_of(formula->right, x) >> 12);
}

static int32_t composition(const Formula *formula, int32_t x)
{
    return value_of(formula->left, value_of(formula->right, x) % 1021);
}

static const Formula *grow(Formula **spare, int depth, uint32_t *seed)
{
    static Evaluate *const operators[] = {difference, larger, scaled_product, composition};
    Formula *formula = (*spare)++;
    formula->constant = (int16_t)random_below(seed, 4096);
    formula->evaluate = depth ? operators[random_below(seed, 4)] : shifted_input;
    if (depth) {
        formula->left = grow(spare, depth - 1, seed);
        formula->right = grow(spare, depth - 1, seed);
    }
    return formula;
}

static int compare_samples(const void *a, const void *b)
{
    int32_t left = *(const int32_t *)a, right = *(const int32_t *)b;
    return (left > right) - (left < right);
}

static uint32_t sample_formula(uint32_t seed)
{
    static Formula formulas[2 << TREE_DEPTH];
    static int32_t samples[SAMPLES];
    const Formula *root = grow(&(Formula *){formulas}, TREE_DEPTH, &seed);
    for (int32_t x = 0; x < SAMPLES; x++)
        samples[x] = value_of(root, 37 * x);
    qsort(samples, SAMPLES, sizeof *samples, compare_samples);
    for (int i = 0; i < SAMPLES; i++)
        seed = fold(seed, (uint32_t)samples[i]);
    return seed;
}

/* Alpha-beta search of a game in which each player takes one to three stones from a heap. */
static int search(uint8_t heaps[HEAPS], int depth, int alpha, int beta)
{
    if (depth == 0)
        return (heaps[0] ^ heaps[1] ^ heaps[2]) % 16 - 8;
    for (int heap = 0; heap < HEAPS; heap++) {
        for (uint8_t taken = 1; taken <= 3 && taken <= heaps[heap] && alpha < beta; taken++) {
            heaps[heap] -= taken;
            int score = -search(heaps, depth - 1, -beta, -alpha);
            heaps[heap] += taken;
            alpha = score > alpha ? score : alpha;
        }
    }
    return alpha;
}

static uint32_t run_round(uint32_t seed)
{
    uint8_t heaps[HEAPS];
    for (int heap = 0; heap < HEAPS; heap++)
        heaps[heap] = (uint8_t)(16 + random_below(&seed, 64));
    return fold(sample_formula(seed), (uint32_t)search(heaps, SEARCH_DEPTH, -100, 100));
}

const Workload calls_workload = {run_round, 2000};
