/* A small windowing layer: a stack of windows that hold widgets. It routes the pen, and repaints what has
 * been damaged, off the screen first so that nothing flickers. All coordinates are the screen's. */
#pragma once

#include "benchmarks/gui/graphics.h"

#include <lparm/drivers.h>

typedef struct Desktop Desktop;
typedef struct Widget Widget;

struct Widget {
    Rect area;
    void (*draw)(const Widget *widget, const Surface *surface);
    /* May be NULL. The widget that the pen goes down on gets all events until the pen is lifted. */
    void (*pen)(Widget *widget, Desktop *desktop, const LparmPenEvent *event);
    void *context; /* its owner's */
    Widget *next;
};

typedef struct Window {
    Rect area;
    Pixel background;
    bool is_dialog; /* it dims what is under it, and a tap outside closes it */
    Widget *widgets;
} Window;

enum { DESKTOP_WINDOWS = 4, DESKTOP_DAMAGES = 8 };

struct Desktop {
    Pixel (*screen)[LPARM_GUI_WIDTH], (*draft)[LPARM_GUI_WIDTH];
    Window *windows[DESKTOP_WINDOWS]; /* from the bottom, where one fills the screen */
    int window_count;
    Widget *holder; /* of the pen */
    Rect damages[DESKTOP_DAMAGES];
    int damage_count;
};

/* Widgets added later lie on top. */
void window_add(Window *window, Widget *widget, void *context);

void desktop_init(Desktop *desktop, Window *bottom);
/* Puts a window on top, unless it is open already. */
void desktop_open(Desktop *desktop, Window *window);
/* Harmless if the window is not open. */
void desktop_close(Desktop *desktop, const Window *window);
bool desktop_is_open(const Desktop *desktop, const Window *window);

void desktop_pen(Desktop *desktop, const LparmPenEvent *event);

void desktop_damage(Desktop *desktop, Rect area);
void desktop_repaint(Desktop *desktop);
