/* The colours of the user interface. */
#pragma once

#include "benchmarks/gui/graphics.h"

#define COLOUR_PAPER       RGB(0xFFFFFF)
#define COLOUR_INK         RGB(0x182030)
#define COLOUR_FAINT       RGB(0x687488)
#define COLOUR_RULE        RGB(0xE0E4E8)
#define COLOUR_PANEL       RGB(0xE8ECF0)
#define COLOUR_KEYBOARD    RGB(0xD0D4E0)
#define COLOUR_GREY_KEY    RGB(0xB0B8C8)
#define COLOUR_ACCENT      RGB(0x2060B8)
#define COLOUR_ACCENT_DARK RGB(0x184888)
#define COLOUR_TOUCHED     RGB(0xC8E0F8)
