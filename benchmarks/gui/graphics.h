/* Drawing on RGB565 pixels, with smooth edges. Nothing is drawn outside the surface's clip. */
#pragma once

#include <lparm/font.h>
#include <lparm/mix.h>
#include <stdbool.h>

typedef uint16_t Pixel;

#define RGB(hex) ((Pixel)(((hex) >> 8 & 0xF800) | ((hex) >> 5 & 0x07E0) | ((hex) >> 3 & 0x001F)))

#define WHOLE_SCREEN ((Rect){0, 0, LPARM_GUI_WIDTH, LPARM_GUI_HEIGHT})

typedef struct Rect {
    int x, y, width, height;
} Rect;

typedef struct Surface {
    Pixel (*rows)[LPARM_GUI_WIDTH];
    Rect clip; /* within the screen */
} Surface;

Rect rect_overlap(Rect a, Rect b);
Rect rect_around(Rect a, Rect b);
Rect rect_inset(Rect rect, int margin);
bool rect_is_empty(Rect rect);
bool rect_holds(Rect outer, Rect inner);
bool rect_has_point(Rect rect, int x, int y);

/* The same pixels, with a narrower clip. */
Surface surface_within(const Surface *surface, Rect area);
/* Copies what lies in the clip of `from`, and perhaps a few pixels to either side. */
void surface_copy(const Surface *from, Pixel (*rows)[LPARM_GUI_WIDTH]);

void draw_fill(const Surface *surface, Rect area, Pixel colour);
void draw_rounded(const Surface *surface, Rect area, int radius, Pixel colour);
/* Darkens all around an area with rounded corners, and most of all close to it. */
void draw_shadow(const Surface *surface, Rect area, int radius);

/* `y` is the lowest row of a capital. Returns where the text ends. */
int draw_text(const Surface *surface, int x, int y, const Font *font, Pixel colour, const char *text);
void draw_text_centred(const Surface *surface, Rect area, const Font *font, Pixel colour, const char *text);
