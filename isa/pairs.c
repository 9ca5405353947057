/* Handlers that run two ops in one go, for every pair of the common kinds. The host spends more on getting
 * from one handler to the next than on most ops, and these save a third of that. */
#include "isa/step.h"

/* The kinds that compiled code runs most, by a profile of the benchmarks. The build time grows with the
 * square of their number, so builds that are not for speed take the first few only. */
// clang-format off
#define FIRST_FEW(X, ...) \
    X(DATA, ADD, IMMEDIATE, 0, __VA_ARGS__) X(DATA, CMP, IMMEDIATE, 1, __VA_ARGS__) \
    X(TRANSFER, LDR, OFFSET, 0, __VA_ARGS__) X(TRANSFER, STR, OFFSET, 0, __VA_ARGS__) \
    X(BRANCH, NE, 0, 0, __VA_ARGS__) X(GUARD, NE, 0, 0, __VA_ARGS__)
#if defined(__OPTIMIZE__) && !defined(LPARM_SANITIZED) && !defined(__clang_analyzer__)
#define EACH_COMMON(X, ...) FIRST_FEW(X, __VA_ARGS__) \
    X(DATA, CMP, REGISTER, 1, __VA_ARGS__) X(DATA, MOV, REGISTER, 0, __VA_ARGS__) \
    X(DATA, MOV, IMMEDIATE, 0, __VA_ARGS__) X(DATA, MOV, LSL, 0, __VA_ARGS__) \
    X(DATA, MOV, LSR, 0, __VA_ARGS__) X(DATA, MOV, ASR, 0, __VA_ARGS__) \
    X(DATA, MOV, LSR_BY, 0, __VA_ARGS__) X(DATA, ADD, REGISTER, 0, __VA_ARGS__) \
    X(DATA, ADD, LSL, 0, __VA_ARGS__) X(DATA, SUB, REGISTER, 0, __VA_ARGS__) \
    X(DATA, RSB, IMMEDIATE, 0, __VA_ARGS__) X(DATA, AND, IMMEDIATE, 0, __VA_ARGS__) \
    X(DATA, AND, REGISTER, 0, __VA_ARGS__) X(DATA, EOR, REGISTER, 0, __VA_ARGS__) \
    X(DATA, ORR, REGISTER, 0, __VA_ARGS__) X(DATA, ORR, LSL, 0, __VA_ARGS__) \
    X(DATA, ORR, LSR, 0, __VA_ARGS__) X(DATA, MOV, REGISTER, 1, __VA_ARGS__) \
    X(DATA, MOV, IMMEDIATE, 1, __VA_ARGS__) X(DATA, MOV, LSL, 1, __VA_ARGS__) \
    X(DATA, MOV, LSR, 1, __VA_ARGS__) X(DATA, ADD, REGISTER, 1, __VA_ARGS__) \
    X(DATA, ADD, IMMEDIATE, 1, __VA_ARGS__) X(DATA, SUB, REGISTER, 1, __VA_ARGS__) \
    X(DATA, SUB, IMMEDIATE, 1, __VA_ARGS__) X(TRANSFER, LDR, INDEX, 0, __VA_ARGS__) \
    X(TRANSFER, LDR, PRE, 0, __VA_ARGS__) X(TRANSFER, LDR, POST, 0, __VA_ARGS__) \
    X(TRANSFER, LDRH, OFFSET, 0, __VA_ARGS__) X(TRANSFER, LDRSH, OFFSET, 0, __VA_ARGS__) \
    X(TRANSFER, LDRB, OFFSET, 0, __VA_ARGS__) X(TRANSFER, LDRB, PRE, 0, __VA_ARGS__) \
    X(TRANSFER, LDRB, POST, 0, __VA_ARGS__) X(TRANSFER, LDRB, INDEX, 0, __VA_ARGS__) \
    X(TRANSFER, STR, INDEX, 0, __VA_ARGS__) X(TRANSFER, STRB, OFFSET, 0, __VA_ARGS__) \
    X(MULTIPLY, MUL, 0, 0, __VA_ARGS__) X(MULTIPLY, MLA, 0, 0, __VA_ARGS__) \
    X(SELECT, EQ, REGISTER, 0, __VA_ARGS__) X(SELECT, NE, REGISTER, 0, __VA_ARGS__) \
    X(SELECT, CS, REGISTER, 0, __VA_ARGS__) X(SELECT, HI, REGISTER, 0, __VA_ARGS__) \
    X(GUARD, EQ, 0, 0, __VA_ARGS__) X(BRANCH, EQ, 0, 0, __VA_ARGS__) \
    X(BRANCH, HI, 0, 0, __VA_ARGS__) X(BRANCH, LS, 0, 0, __VA_ARGS__) \
    X(BRANCH, CC, 0, 0, __VA_ARGS__) X(BRANCH, LE, 0, 0, __VA_ARGS__) \
    X(BRANCH, AL, 0, 0, __VA_ARGS__) X(OTHER, JUMP, 0, 0, __VA_ARGS__)
#else
#define EACH_COMMON FIRST_FEW
#endif
// clang-format on

/* Specialising each kind once, before the pairs copy it, keeps the build quick. */
#define SPECIALISE(family, a, b, c, unused)                                                                  \
    SPECIALISED bool step_##family##a##b##c(Cpu *cpu, const Op *op, Fuel *fuel)                              \
    {                                                                                                        \
        return step(cpu, op, fuel, KIND(FAMILY_##family, a, b, c));                                          \
    }                                                                                                        \
    SPECIALISED Exit divert_##family##a##b##c(Cpu *cpu, const Op *op, Fuel fuel)                             \
    {                                                                                                        \
        return divert(cpu, op, fuel, KIND(FAMILY_##family, a, b, c));                                        \
    }
EACH_COMMON(SPECIALISE, _)

/* A list cannot be expanded inside itself, so the inner one waits for a second scan. */
#define NOTHING()
#define INNER_LIST()                 EACH_COMMON
#define SCAN_AGAIN(...)              __VA_ARGS__
#define WITH_ALL(family, a, b, c, X) INNER_LIST NOTHING()()(X, family##a##b##c)

#define PAIR(family, a, b, c, first)                                                                         \
    static Exit first##_##family##a##b##c(Cpu *cpu, const Op *op, Fuel fuel)                                 \
    {                                                                                                        \
        if (!step_##first(cpu, op, &fuel))                                                                   \
            return divert_##first(cpu, op, fuel);                                                            \
        if (!step_##family##a##b##c(cpu, op + 1, &fuel))                                                     \
            return divert_##family##a##b##c(cpu, op + 1, fuel);                                              \
        return run_op(cpu, op + 2, fuel);                                                                    \
    }
SCAN_AGAIN(EACH_COMMON(WITH_ALL, PAIR))

#define PAIR_NAME(family, a, b, c, first) first##_##family##a##b##c,
static Handler *const pairs[] = {SCAN_AGAIN(EACH_COMMON(WITH_ALL, PAIR_NAME))};

#define PLACE(family, a, b, c, unused) PLACE_##family##a##b##c,
enum { EACH_COMMON(PLACE, _) COMMON_KINDS };

#define PLACE_ROW(family, a, b, c, unused) [KIND(FAMILY_##family, a, b, c)] = 1 + PLACE_##family##a##b##c,
static const uint8_t places[KINDS] = {EACH_COMMON(PLACE_ROW, _)};

Handler *op_pair_handler(Kind first, Kind second)
{
    if (!places[first] || !places[second])
        return NULL;
    return pairs[(places[first] - 1) * COMMON_KINDS + places[second] - 1];
}
