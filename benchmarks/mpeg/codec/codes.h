/* Variable-length codes: the standard's tables, and their expansion for decoding a byte at a time. */
#pragma once

#include "benchmarks/mpeg/codec/bits.h"

typedef enum CodeTable {
    CODES_ADDRESS_INCREMENT,
    CODES_I_MACROBLOCK,
    CODES_P_MACROBLOCK,
    CODES_B_MACROBLOCK,
    CODES_BLOCK_PATTERN,
    CODES_MOTION,
    CODES_LUMA_DC_SIZE,
    CODES_CHROMA_DC_SIZE,
    CODES_COEFFICIENTS_ZERO,
    CODES_COEFFICIENTS_ONE,
    CODE_TABLE_COUNT,
} CodeTable;

/* A macroblock's type is a set of these. */
enum { HAS_FORWARD = 1, HAS_BACKWARD = 2, HAS_PATTERN = 4, HAS_INTRA = 8, HAS_QUANTISER = 16 };

/* A coefficient's code stands for a run of zeros and a level. No coefficient has level 0. */
enum { RUN_BITS = 5 };
#define RUN_LEVEL(run, level) ((level) << RUN_BITS | (run))
enum { END_OF_BLOCK = RUN_LEVEL(0, 0), COEFFICIENT_ESCAPE = RUN_LEVEL(1, 0) };

enum { ADDRESS_ESCAPE = 34, NO_CODE = -1 };

typedef struct Code {
    const char *bits; /* NULL ends a list */
    uint16_t value;
} Code;

/* Each table is made of one list or two. */
extern const Code *const mpeg_code_lists[CODE_TABLE_COUNT][2];

enum { CODE_PAGES = 32, CODE_LENGTH_BITS = 5, CODE_LENGTH_MASK = (1 << CODE_LENGTH_BITS) - 1 };

/* Page n is table n, indexed by the next byte. An entry holds a value above a length. With length 0, the
 * value is the page for the byte after, or 0 if no code starts that way. */
typedef struct Codebook {
    uint16_t pages[CODE_PAGES][256];
} Codebook;

void mpeg_codebook_build(Codebook *book);

/* The value of the next code, or NO_CODE. */
static inline int codebook_read(const Codebook *book, CodeTable table, Bits *bits)
{
    unsigned entry = book->pages[table][bits_peek(bits, 8)];
    if (!(entry & CODE_LENGTH_MASK)) {
        if (entry)
            entry = book->pages[entry >> CODE_LENGTH_BITS][bits_peek(bits, 16) % 256];
        if (!entry)
            return NO_CODE;
    }
    bits_skip(bits, entry & CODE_LENGTH_MASK);
    return (int)(entry >> CODE_LENGTH_BITS);
}
