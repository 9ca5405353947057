/* The layout of the font that the build draws from benchmarks/gui/font.txt: ASCII and a few signs.
 * One file of a program includes "font_glyphs.h", which defines the faces. */
#pragma once

#include <stdint.h>

#define FONT_SIGN_SEARCH "\177"
#define FONT_SIGN_ERASE  "\200"
#define FONT_SIGN_CROSS  "\201"
#define FONT_SIGN_DOWN   "\202"
#define FONT_SIGN_LEFT   "\203"
#define FONT_SIGN_RIGHT  "\204"

enum { FONT_FIRST = ' ', FONT_GLYPHS = 101, FONT_FULL_INK = 32 };

typedef struct Glyph {
    uint16_t offset;  /* into the ink: rows from the top, a byte a pixel, up to FONT_FULL_INK */
    int8_t left, top; /* from the pen, which stands on the lowest row of a capital */
    uint8_t width, height, advance;
} Glyph;

typedef struct Font {
    int capital_height;
    const uint8_t *ink;
    Glyph glyphs[FONT_GLYPHS];
} Font;

extern const Font font_regular, font_bold, font_large;

static inline const Glyph *font_glyph(const Font *font, char character)
{
    unsigned index = (unsigned char)character - (unsigned)FONT_FIRST;
    return &font->glyphs[index < FONT_GLYPHS ? index : '?' - FONT_FIRST];
}

static inline int font_width(const Font *font, const char *text)
{
    int width = 0;
    while (*text)
        width += font_glyph(font, *text++)->advance;
    return width;
}
