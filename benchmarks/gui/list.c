#include "benchmarks/gui/theme.h"
#include "benchmarks/gui/widgets.h"

#include <stdlib.h>

enum {
    BAR_WIDTH = 20,
    THUMB_WIDTH = 6,
    THUMB_MIN_HEIGHT = 28,
    THUMB_MARGIN = 3,
    DRAG_THRESHOLD = 6, /* a pen that moves less than this is still tapping */
};

static int scroll_range(const List *list)
{
    int range = list->rows * list->row_height - list->widget.area.height;
    return range > 0 ? range : 0;
}

static Rect row_area(const List *list, int row)
{
    Rect area = list->widget.area;
    return (Rect){area.x, area.y + row * list->row_height - list->scroll, area.width, list->row_height};
}

static int thumb_height(const List *list)
{
    int seen = list->widget.area.height, height = seen * seen / (seen + scroll_range(list));
    return height > THUMB_MIN_HEIGHT ? height : THUMB_MIN_HEIGHT;
}

/* Of a list that can scroll. */
static void draw_thumb(const List *list, const Surface *surface)
{
    Rect area = list->widget.area;
    int height = thumb_height(list), y = area.y + (area.height - height) * list->scroll / scroll_range(list);
    draw_rounded(surface,
                 (Rect){area.x + area.width - THUMB_WIDTH - 2 * THUMB_MARGIN, y + THUMB_MARGIN, THUMB_WIDTH,
                        height - 2 * THUMB_MARGIN},
                 THUMB_WIDTH / 2, COLOUR_GREY_KEY);
}

static void list_draw(const Widget *widget, const Surface *surface)
{
    const List *list = (const List *)widget;
    int top = surface->clip.y - widget->area.y + list->scroll, bottom = top + surface->clip.height;

    for (int row = top / list->row_height; row < list->rows && row * list->row_height < bottom; row++) {
        if (row == list->touched)
            draw_fill(surface, row_area(list, row), COLOUR_TOUCHED);
        list->draw_row(widget->context, surface, row_area(list, row), row);
    }
    if (list->rows == 0)
        draw_text_centred(surface, widget->area, &font_large, COLOUR_FAINT, "Nothing found");
    if (scroll_range(list))
        draw_thumb(list, surface);
}

static void touch(List *list, Desktop *desktop, int row)
{
    int changed = row < 0 ? list->touched : row;
    if (changed >= 0)
        desktop_damage(desktop, rect_overlap(row_area(list, changed), list->widget.area));
    list->touched = row;
}

static void scroll_to(List *list, Desktop *desktop, int scroll)
{
    scroll = scroll < 0 ? 0 : scroll < scroll_range(list) ? scroll : scroll_range(list);
    if (scroll != list->scroll)
        desktop_damage(desktop, list->widget.area);
    list->scroll = scroll;
}

static void take_hold(List *list, Desktop *desktop, int x, int y)
{
    Rect area = list->widget.area;
    int row = (y - area.y + list->scroll) / list->row_height;
    list->grip = x >= area.x + area.width - BAR_WIDTH && scroll_range(list) ? GRIP_SCROLL_BAR : GRIP_ROW;
    list->grip_y = y;
    list->grip_scroll = list->scroll;
    if (list->grip == GRIP_ROW && row < list->rows)
        touch(list, desktop, row);
}

static void follow_pen(List *list, Desktop *desktop, int y)
{
    Rect area = list->widget.area;
    if (list->grip == GRIP_ROW && abs(y - list->grip_y) >= DRAG_THRESHOLD) {
        list->grip = GRIP_DRAG;
        touch(list, desktop, -1);
    }
    if (list->grip == GRIP_DRAG) {
        scroll_to(list, desktop, list->grip_scroll + list->grip_y - y);
    } else if (list->grip == GRIP_SCROLL_BAR) {
        int thumb = thumb_height(list), travel = area.height > thumb ? area.height - thumb : 1;
        scroll_to(list, desktop, (y - area.y - thumb / 2) * scroll_range(list) / travel);
    }
}

static void list_pen(Widget *widget, Desktop *desktop, const LparmPenEvent *event)
{
    List *list = (List *)widget;
    if (event->action == LPARM_PEN_DOWN)
        take_hold(list, desktop, event->x, event->y);
    follow_pen(list, desktop, event->y);

    int row = list->touched;
    if (event->action == LPARM_PEN_UP && row >= 0) {
        touch(list, desktop, -1);
        list->choose(widget->context, row);
    }
}

Widget *list_init(List *list, Rect area, int row_height,
                  void (*draw_row)(void *context, const Surface *surface, Rect area, int row),
                  void (*choose)(void *context, int row))
{
    *list = (List){.widget = {.area = area, .draw = list_draw, .pen = list_pen},
                   .row_height = row_height,
                   .draw_row = draw_row,
                   .choose = choose,
                   .touched = -1};
    return &list->widget;
}

void list_fill(List *list, Desktop *desktop, int rows)
{
    list->rows = rows;
    list->scroll = 0;
    desktop_damage(desktop, list->widget.area);
}

void list_set_height(List *list, Desktop *desktop, int height)
{
    list->widget.area.height = height;
    scroll_to(list, desktop, list->scroll);
    desktop_damage(desktop, list->widget.area);
}
