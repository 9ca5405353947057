#include "benchmarks/gui/theme.h"
#include "benchmarks/gui/widgets.h"

enum { TOP = LPARM_GUI_HEIGHT - KEYBOARD_HEIGHT, MARGIN = 5, KEY_WIDTH = 31, KEY_HEIGHT = 38 };

/* Places and widths are in half keys. */
static const struct {
    int indent;
    const char *letters;
} letter_rows[] = {{0, "qwertyuiop"}, {1, "asdfghjkl"}, {3, "zxcvbnm"}};

static const struct {
    int row, indent, width;
    const char *label;
    ButtonStyle style;
    int key;
} other_keys[] = {
    {2, 17, 3, FONT_SIGN_ERASE, BUTTON_GREY_KEY, KEY_ERASE},
    {3, 0, 5, "Clear", BUTTON_GREY_KEY, KEY_CLEAR},
    {3, 5, 10, "", BUTTON_KEY, ' '},
    {3, 15, 5, "Done", BUTTON_MAIN, KEY_DONE},
};

static Rect key_area(int row, int indent, int width)
{
    return (Rect){MARGIN + indent * KEY_WIDTH / 2, TOP + MARGIN + row * KEY_HEIGHT, width * KEY_WIDTH / 2,
                  KEY_HEIGHT};
}

void keyboard_init(Keyboard *keyboard, void (*type)(void *context, int key), void *context)
{
    Window *window = &keyboard->window;
    *window = (Window){.area = {0, TOP, LPARM_GUI_WIDTH, KEYBOARD_HEIGHT}, .background = COLOUR_KEYBOARD};
    int count = 0;

    for (int row = 0; row < (int)(sizeof letter_rows / sizeof *letter_rows); row++)
        for (int i = 0; letter_rows[row].letters[i]; i++, count++) {
            char *label = keyboard->labels[count];
            label[0] = letter_rows[row].letters[i];
            label[1] = '\0';
            Rect area = key_area(row, letter_rows[row].indent + 2 * i, 2);
            window_add(window, button_init(&keyboard->keys[count], area, label, BUTTON_KEY, type, label[0]),
                       context);
        }
    for (size_t i = 0; i < sizeof other_keys / sizeof *other_keys; i++, count++) {
        Rect area = key_area(other_keys[i].row, other_keys[i].indent, other_keys[i].width);
        window_add(window,
                   button_init(&keyboard->keys[count], area, other_keys[i].label, other_keys[i].style, type,
                               other_keys[i].key),
                   context);
    }
}
