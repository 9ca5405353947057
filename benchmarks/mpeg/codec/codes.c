#include "benchmarks/mpeg/codec/codes.h"

#include <string.h>

static void add_code(Codebook *book, unsigned page, const Code *code, unsigned *pages_used)
{
    unsigned pattern = 0, length = 0;
    for (const char *digit = code->bits; *digit; digit++) {
        if (*digit != ' ') {
            pattern = pattern << 1 | (*digit == '1');
            length++;
        }
    }

    unsigned length_in_page = length;
    if (length > 8) {
        length_in_page -= 8;
        uint16_t *link = &book->pages[page][pattern >> length_in_page];
        if (!*link)
            *link = (uint16_t)((*pages_used)++ << CODE_LENGTH_BITS);
        page = *link >> CODE_LENGTH_BITS;
    }

    unsigned spare_bits = 8 - length_in_page;
    uint16_t *entries = &book->pages[page][(pattern << spare_bits) % 256];
    for (unsigned i = 0; i < 1u << spare_bits; i++)
        entries[i] = (uint16_t)((unsigned)code->value << CODE_LENGTH_BITS | length);
}

void mpeg_codebook_build(Codebook *book)
{
    unsigned pages_used = CODE_TABLE_COUNT;
    memset(book, 0, sizeof *book);
    for (unsigned table = 0; table < CODE_TABLE_COUNT; table++)
        for (int list = 0; list < 2; list++)
            for (const Code *code = mpeg_code_lists[table][list]; code && code->bits; code++)
                add_code(book, table, code, &pages_used);
}
