#include "benchmarks/gui/theme.h"
#include "benchmarks/gui/widgets.h"

enum { RADIUS = 5, MARGIN = 2 /* the pen hits a button this far outside what is drawn */ };

static const struct {
    Pixel face, label;
    const Font *font;
} styles[] = {
    [BUTTON_PLAIN] = {COLOUR_PANEL, COLOUR_INK, &font_bold},
    [BUTTON_MAIN] = {COLOUR_ACCENT, COLOUR_PAPER, &font_bold},
    [BUTTON_HEADER] = {COLOUR_ACCENT_DARK, COLOUR_PAPER, &font_bold},
    [BUTTON_KEY] = {COLOUR_PAPER, COLOUR_INK, &font_large},
    [BUTTON_GREY_KEY] = {COLOUR_GREY_KEY, COLOUR_INK, &font_regular},
};

static void button_draw(const Widget *widget, const Surface *surface)
{
    const Button *button = (const Button *)widget;
    draw_rounded(surface, rect_inset(widget->area, MARGIN), RADIUS,
                 button->pressed ? COLOUR_TOUCHED : styles[button->style].face);
    draw_text_centred(surface, widget->area, styles[button->style].font,
                      button->pressed ? COLOUR_ACCENT : styles[button->style].label, button->label);
}

static void button_pen(Widget *widget, Desktop *desktop, const LparmPenEvent *event)
{
    Button *button = (Button *)widget;
    bool over = rect_has_point(widget->area, event->x, event->y), lifted = event->action == LPARM_PEN_UP;

    if (button->pressed != (over && !lifted)) {
        button->pressed = !button->pressed;
        desktop_damage(desktop, widget->area);
    }
    if (over && lifted)
        button->action(widget->context, button->value);
}

Widget *button_init(Button *button, Rect area, const char *label, ButtonStyle style,
                    void (*action)(void *context, int value), int value)
{
    *button =
        (Button){{.area = area, .draw = button_draw, .pen = button_pen}, label, style, action, value, false};
    return &button->widget;
}
