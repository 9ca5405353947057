/* The widgets: buttons, a scrolling list, and a keyboard. Each calls back with its widget's context. */
#pragma once

#include "benchmarks/gui/windows.h"

typedef enum ButtonStyle {
    BUTTON_PLAIN,
    BUTTON_MAIN,
    BUTTON_HEADER,
    BUTTON_KEY,
    BUTTON_GREY_KEY
} ButtonStyle;

typedef struct Button {
    Widget widget;
    const char *label;
    ButtonStyle style;
    void (*action)(void *context, int value); /* when the pen is lifted over it */
    int value;
    bool pressed;
} Button;

Widget *button_init(Button *button, Rect area, const char *label, ButtonStyle style,
                    void (*action)(void *context, int value), int value);

typedef enum ListGrip { GRIP_ROW, GRIP_DRAG, GRIP_SCROLL_BAR } ListGrip;

typedef struct List {
    Widget widget;
    int row_height;
    void (*draw_row)(void *context, const Surface *surface, Rect area, int row);
    void (*choose)(void *context, int row);
    int rows;
    int scroll;  /* in pixels */
    int touched; /* a row, or -1 */
    ListGrip grip;
    int grip_y, grip_scroll; /* when the pen went down */
} List;

Widget *list_init(List *list, Rect area, int row_height,
                  void (*draw_row)(void *context, const Surface *surface, Rect area, int row),
                  void (*choose)(void *context, int row));
/* The rows have all changed: it goes back to the top. */
void list_fill(List *list, Desktop *desktop, int rows);
void list_set_height(List *list, Desktop *desktop, int height);

enum { KEYBOARD_HEIGHT = 162, KEYBOARD_KEYS = 30, KEY_ERASE = '\b', KEY_CLEAR = '\f', KEY_DONE = '\n' };

typedef struct Keyboard {
    Window window; /* at the foot of the screen */
    Button keys[KEYBOARD_KEYS];
    char labels[KEYBOARD_KEYS][2];
} Keyboard;

/* `type` gets a small letter, a space, or a KEY_*. */
void keyboard_init(Keyboard *keyboard, void (*type)(void *context, int key), void *context);
