#include "benchmarks/gui/graphics.h"

#include "font_glyphs.h"

enum { OPAQUE = FONT_FULL_INK, SHADOW_REACH = 20, SHADOW_DROP = 4, SHADE_FAR = 13, SHADE_NEAR = 21 };

/* Green moves to the upper half, so that one multiplication scales all three colours. */
#define SPREAD_MASK 0x07E0F81FU

#define SHADE_COLOUR RGB(0x101428)

/* Pixels that one LDM or STM moves. Rows are word-aligned, and hold a whole number of runs. */
enum { RUN_PIXELS = 8 };

typedef struct __attribute__((may_alias)) Run {
    uint32_t pairs[RUN_PIXELS / 2];
} Run;

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

Rect rect_overlap(Rect a, Rect b)
{
    int x = larger(a.x, b.x), y = larger(a.y, b.y);
    return (Rect){x, y, larger(0, smaller(a.x + a.width, b.x + b.width) - x),
                  larger(0, smaller(a.y + a.height, b.y + b.height) - y)};
}

Rect rect_around(Rect a, Rect b)
{
    int x = smaller(a.x, b.x), y = smaller(a.y, b.y);
    return (Rect){x, y, larger(a.x + a.width, b.x + b.width) - x, larger(a.y + a.height, b.y + b.height) - y};
}

Rect rect_inset(Rect rect, int margin)
{
    return (Rect){rect.x + margin, rect.y + margin, rect.width - 2 * margin, rect.height - 2 * margin};
}

bool rect_is_empty(Rect rect)
{
    return rect.width <= 0 || rect.height <= 0;
}

bool rect_holds(Rect outer, Rect inner)
{
    return inner.x >= outer.x && inner.y >= outer.y && inner.x + inner.width <= outer.x + outer.width &&
           inner.y + inner.height <= outer.y + outer.height;
}

bool rect_has_point(Rect rect, int x, int y)
{
    return rect_holds(rect, (Rect){x, y, 1, 1});
}

Surface surface_within(const Surface *surface, Rect area)
{
    return (Surface){surface->rows, rect_overlap(surface->clip, area)};
}

void surface_copy(const Surface *from, Pixel (*rows)[LPARM_GUI_WIDTH])
{
    Rect area = from->clip;
    int first = area.x / RUN_PIXELS, end = (area.x + area.width + RUN_PIXELS - 1) / RUN_PIXELS;
    for (int y = area.y; y < area.y + area.height; y++) {
        const Run *source = (const Run *)from->rows[y];
        Run *target = (Run *)rows[y];
        for (int run = first; run < end; run++)
            target[run] = source[run];
    }
}

static inline uint32_t spread(Pixel pixel)
{
    return (pixel | (uint32_t)pixel << 16) & SPREAD_MASK;
}

static inline Pixel blend(Pixel under, Pixel over, uint32_t ink)
{
    uint32_t mixed = (spread(under) * (OPAQUE - ink) + spread(over) * ink) / OPAQUE & SPREAD_MASK;
    return (Pixel)(mixed | mixed >> 16);
}

static void fill_row(Pixel *pixel, const Pixel *end, Pixel colour)
{
    if ((uintptr_t)pixel % sizeof(uint32_t) && pixel < end)
        *pixel++ = colour;
    for (uint32_t pair = colour * 0x10001U; end - pixel >= RUN_PIXELS; pixel += RUN_PIXELS)
        *(Run *)pixel = (Run){{pair, pair, pair, pair}};
    while (pixel < end)
        *pixel++ = colour;
}

void draw_fill(const Surface *surface, Rect area, Pixel colour)
{
    area = rect_overlap(area, surface->clip);
    for (int y = area.y; y < area.y + area.height && area.width > 0; y++)
        fill_row(&surface->rows[y][area.x], &surface->rows[y][area.x] + area.width, colour);
}

/* How far a pixel's centre lies outside a span, in half pixels. */
static inline int outside(int position, int first, int length)
{
    return larger(0, larger(2 * (first - position) - 1, 2 * (position - first - length) + 1));
}

/* A corner of the shape that lies within `radius` of `core`. Close to its edge, the distance from the edge is
 * nearly in proportion to the difference of the squares, which saves a root. */
static void draw_corner(const Surface *surface, Rect corner, Rect core, int radius, Pixel colour)
{
    corner = rect_overlap(corner, surface->clip);
    int scale = (OPAQUE << 8) / (8 * radius);
    for (int y = corner.y; y < corner.y + corner.height; y++)
        for (int x = corner.x; x < corner.x + corner.width; x++) {
            int dx = outside(x, core.x, core.width), dy = outside(y, core.y, core.height);
            int ink = OPAQUE / 2 + ((4 * radius * radius - dx * dx - dy * dy) * scale >> 8);
            if (ink > 0)
                surface->rows[y][x] =
                    ink < OPAQUE ? blend(surface->rows[y][x], colour, (uint32_t)ink) : colour;
        }
}

void draw_rounded(const Surface *surface, Rect area, int radius, Pixel colour)
{
    Rect core = rect_inset(area, radius);
    draw_fill(surface, (Rect){area.x, core.y, area.width, core.height}, colour);
    for (int side = 0; side < 2; side++) {
        int y = side ? core.y + core.height : area.y;
        draw_fill(surface, (Rect){core.x, y, core.width, radius}, colour);
        draw_corner(surface, (Rect){area.x, y, radius, radius}, core, radius, colour);
        draw_corner(surface, (Rect){core.x + core.width, y, radius, radius}, core, radius, colour);
    }
}

/* Shades part of a row, which lies `dy` half pixels above or below the core. */
static void shade_row(Pixel *row, int from, int to, int dy, Rect core, int radius)
{
    const int reach = 4 * (radius + SHADOW_REACH) * (radius + SHADOW_REACH), scale = (1 << 20) / reach;
    if (dy * dy >= reach) {
        for (int x = from; x < to; x++)
            row[x] = blend(row[x], SHADE_COLOUR, SHADE_FAR);
        return;
    }
    for (int x = from; x < to; x++) {
        int dx = outside(x, core.x, core.width);
        int nearness = larger(0, reach - dx * dx - dy * dy) * scale >> 12; /* out of 256 */
        int shade = SHADE_FAR + ((SHADE_NEAR - SHADE_FAR) * nearness * nearness >> 16);
        row[x] = blend(row[x], SHADE_COLOUR, (uint32_t)shade);
    }
}

void draw_shadow(const Surface *surface, Rect area, int radius)
{
    Rect clip = surface->clip, core = rect_inset(area, radius);
    int end = clip.x + clip.width;

    for (int y = clip.y; y < clip.y + clip.height; y++) {
        int dy = outside(y - SHADOW_DROP, core.y, core.height);
        if (y >= core.y && y < core.y + core.height) {
            shade_row(surface->rows[y], clip.x, smaller(area.x, end), dy, core, radius);
            shade_row(surface->rows[y], larger(area.x + area.width, clip.x), end, dy, core, radius);
        } else {
            shade_row(surface->rows[y], clip.x, end, dy, core, radius);
        }
    }
}

static void draw_glyph(const Surface *surface, Rect box, const uint8_t *ink, Pixel colour)
{
    Rect seen = rect_overlap(box, surface->clip);
    for (int y = seen.y; y < seen.y + seen.height && seen.width > 0; y++) {
        const uint8_t *from = ink + (y - box.y) * box.width + (seen.x - box.x);
        Pixel *pixel = &surface->rows[y][seen.x];
        for (int i = 0; i < seen.width; i++)
            if (from[i])
                pixel[i] = blend(pixel[i], colour, from[i]);
    }
}

int draw_text(const Surface *surface, int x, int y, const Font *font, Pixel colour, const char *text)
{
    for (; *text; text++) {
        const Glyph *glyph = font_glyph(font, *text);
        draw_glyph(surface, (Rect){x + glyph->left, y + glyph->top, glyph->width, glyph->height},
                   font->ink + glyph->offset, colour);
        x += glyph->advance;
    }
    return x;
}

void draw_text_centred(const Surface *surface, Rect area, const Font *font, Pixel colour, const char *text)
{
    draw_text(surface, area.x + (area.width - font_width(font, text)) / 2,
              area.y + (area.height + font->capital_height) / 2 - 1, font, colour, text);
}
