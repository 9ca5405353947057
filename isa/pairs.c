/* Handlers that run two ops in one go, for every pair of the common kinds. The host spends more on getting
 * from one handler to the next than on most ops, and these save nearly half of that. */
#include "isa/common_kinds.h"
#include "isa/step.h"

/* The build time grows with the square of their number, so builds that are not for speed take a few only. */
#if defined(__OPTIMIZE__) && !defined(LPARM_SANITIZED) && !defined(__clang_analyzer__)
#define EACH_PAIRED(...) EACH_COMMON_PLAIN(__VA_ARGS__) EACH_COMMON_RELAYED(__VA_ARGS__)
#else
// clang-format off
#define EACH_PAIRED(X, ...) \
    X(DATA, ADD, IMMEDIATE, 0, NEITHER, __VA_ARGS__) X(DATA, CMP, IMMEDIATE, 1, FIRST, __VA_ARGS__) \
    X(TRANSFER, LDR, OFFSET, 0, NEITHER, __VA_ARGS__) X(TRANSFER, STR, OFFSET, 0, NEITHER, __VA_ARGS__) \
    X(BRANCH, NE, 0, 0, NEITHER, __VA_ARGS__) X(GUARD, NE, 0, 0, NEITHER, __VA_ARGS__)
// clang-format on
#endif

/* Specialising each kind once, before the pairs copy it, keeps the build quick. */
#define SPECIALISE(family, a, b, c, relay, unused)                                                           \
    SPECIALISED bool step_##family##a##b##c##relay(Cpu *cpu, const Op *op, Baton *baton)                     \
    {                                                                                                        \
        return step(cpu, op, baton, NAMED_KIND(family, a, b, c, relay));                                     \
    }                                                                                                        \
    SPECIALISED Exit divert_##family##a##b##c##relay(Cpu *cpu, const Op *op, Baton baton)                    \
    {                                                                                                        \
        return divert(cpu, op, baton, NAMED_KIND(family, a, b, c, relay));                                   \
    }
EACH_PAIRED(SPECIALISE, _)

/* A list cannot be expanded inside itself, so the inner one waits for a second scan. */
#define NOTHING()
#define INNER_LIST()                        EACH_PAIRED
#define SCAN_AGAIN(...)                     __VA_ARGS__
#define WITH_ALL(family, a, b, c, relay, X) INNER_LIST NOTHING()()(X, family##a##b##c##relay)

#define PAIR(family, a, b, c, relay, first)                                                                  \
    static HANDLER(first##_##family##a##b##c##relay)                                                         \
    {                                                                                                        \
        Baton baton = {fuel, last};                                                                          \
        if (!step_##first(cpu, op, &baton))                                                                  \
            return divert_##first(cpu, op, baton);                                                           \
        if (!step_##family##a##b##c##relay(cpu, op + 1, &baton))                                             \
            return divert_##family##a##b##c##relay(cpu, op + 1, baton);                                      \
        return run_op(cpu, op + 2, baton);                                                                   \
    }
SCAN_AGAIN(EACH_PAIRED(WITH_ALL, PAIR))

/* A table of so many pointers would take a millisecond to relocate at each start. A switch takes none. */
#define PLACE(family, a, b, c, relay, unused) PLACE_##family##a##b##c##relay,
enum { NO_PLACE, EACH_PAIRED(PLACE, _) };

#define PAIR_CASE(family, a, b, c, relay, first)                                                             \
    case PLACE_##family##a##b##c##relay:                                                                     \
        return first##_##family##a##b##c##relay;
#define FINDER(family, a, b, c, relay, unused)                                                               \
    static Handler *after_##family##a##b##c##relay(unsigned second)                                          \
    {                                                                                                        \
        switch (second) {                                                                                    \
            WITH_ALL(family, a, b, c, relay, PAIR_CASE)                                                      \
        default:                                                                                             \
            return NULL;                                                                                     \
        }                                                                                                    \
    }
SCAN_AGAIN(EACH_PAIRED(FINDER, _))

#define FINDER_NAME(family, a, b, c, relay, unused) after_##family##a##b##c##relay,
static Handler *(*const finders[])(unsigned second) = {NULL, EACH_PAIRED(FINDER_NAME, _)};

#define PLACE_ROW(family, a, b, c, relay, unused)                                                            \
    [NAMED_KIND(family, a, b, c, relay)] = PLACE_##family##a##b##c##relay,
static const uint8_t places[KINDS] = {EACH_PAIRED(PLACE_ROW, _)};

Handler *op_pair_handler(Kind first, Kind second)
{
    return places[first] ? finders[places[first]](places[second]) : NULL;
}
