#include "benchmarks/gui/address_book.h"

#include "benchmarks/gui/theme.h"

#include <stdio.h>
#include <string.h>

enum {
    HEADER_HEIGHT = 48,
    SEARCH_HEIGHT = 44,
    LIST_TOP = HEADER_HEIGHT + SEARCH_HEIGHT,
    ROW_HEIGHT = 44,
    BADGE_SIZE = 32,
    MARGIN = 12,
};

void draw_badge(const Surface *surface, Rect area, const Font *font, const Person *person)
{
    static const Pixel colours[] = {RGB(0x3878C8), RGB(0x208870), RGB(0xC06030), RGB(0x8058B8),
                                    RGB(0xC04870), RGB(0x588030), RGB(0x607088)};
    const char initials[] = {person->first_name[0], person->last_name[0], '\0'};
    draw_rounded(surface, area, area.width / 2, colours[person->card % (sizeof colours / sizeof *colours)]);
    draw_text_centred(surface, area, font, COLOUR_PAPER, initials);
}

static void draw_person(void *context, const Surface *surface, Rect area, int row)
{
    const Person *person = ((AddressBook *)context)->library.found[row];
    int left = area.x + 2 * MARGIN + BADGE_SIZE;

    draw_badge(surface, (Rect){area.x + MARGIN, area.y + 6, BADGE_SIZE, BADGE_SIZE}, &font_bold, person);
    int end = draw_text(surface, left, area.y + 18, &font_regular, COLOUR_INK, person->first_name);
    draw_text(surface, end + 4, area.y + 18, &font_bold, COLOUR_INK, person->last_name);
    draw_text(surface, left, area.y + 35, &font_regular, COLOUR_FAINT, person->phone);
    draw_fill(surface, (Rect){left, area.y + area.height - 1, area.width - left - 20, 1}, COLOUR_RULE);
}

static void draw_header(const Widget *widget, const Surface *surface)
{
    const AddressBook *book = widget->context;
    draw_fill(surface, widget->area, COLOUR_ACCENT);
    draw_text(surface, MARGIN, 31, &font_large, COLOUR_PAPER, book->library.book->name);
}

static void draw_search_field(const Widget *widget, const Surface *surface)
{
    const AddressBook *book = widget->context;
    const Library *library = &book->library;
    Rect field = rect_inset(widget->area, 7);
    int left = field.x + 30, y = field.y + 19;
    bool typing = desktop_is_open(&book->desktop, &book->keyboard.window);

    draw_fill(surface, widget->area, COLOUR_PANEL);
    if (typing)
        draw_rounded(surface, rect_inset(field, -1), field.height / 2 + 1, COLOUR_ACCENT);
    draw_rounded(surface, field, field.height / 2, COLOUR_PAPER);
    draw_text(surface, field.x + 11, y, &font_regular, COLOUR_FAINT, FONT_SIGN_SEARCH);
    int end = draw_text(surface, left, y, &font_bold, COLOUR_INK, library->search);
    if (typing)
        draw_fill(surface, (Rect){end + 1, y - 13, 1, 17}, COLOUR_ACCENT);
    else if (!library->search[0])
        draw_text(surface, left, y, &font_regular, COLOUR_FAINT, "Search");

    char count[32];
    sniprintf(count, sizeof count, library->search[0] ? "%d found" : "%d people", library->found_count);
    draw_text(surface, field.x + field.width - MARGIN - font_width(&font_regular, count), y, &font_regular,
              COLOUR_FAINT, count);
}

static void show_keyboard(AddressBook *book, bool shown)
{
    if (shown == desktop_is_open(&book->desktop, &book->keyboard.window))
        return;
    if (shown)
        desktop_open(&book->desktop, &book->keyboard.window);
    else
        desktop_close(&book->desktop, &book->keyboard.window);
    list_set_height(&book->list, &book->desktop, LPARM_GUI_HEIGHT - LIST_TOP - (shown ? KEYBOARD_HEIGHT : 0));
    desktop_damage(&book->desktop, book->search_field.area);
}

static void search_field_pen(Widget *widget, Desktop *desktop, const LparmPenEvent *event)
{
    (void)desktop;
    if (event->action == LPARM_PEN_UP && rect_has_point(widget->area, event->x, event->y))
        show_keyboard(widget->context, true);
}

static void show_found(AddressBook *book)
{
    list_fill(&book->list, &book->desktop, book->library.found_count);
    desktop_damage(&book->desktop, book->search_field.area);
}

static void type(void *context, int key)
{
    AddressBook *book = context;
    char text[sizeof book->library.search];
    memcpy(text, book->library.search, sizeof text);
    size_t length = strlen(text);

    if (key == KEY_DONE)
        show_keyboard(book, false);
    else if (key == KEY_CLEAR)
        length = 0;
    else if (key == KEY_ERASE)
        length -= length > 0;
    else if (length < SEARCH_MAX_LETTERS)
        text[length++] = (char)key;
    text[length] = '\0';

    if (strcmp(text, book->library.search) != 0) {
        library_search(&book->library, text);
        show_found(book);
    }
}

static void offer_books(void *context, int value)
{
    (void)value;
    AddressBook *book = context;
    desktop_open(&book->desktop, &book->book_dialog.window);
}

void address_book_switch(AddressBook *book, int number)
{
    library_open(&book->library, number);
    show_keyboard(book, false);
    show_found(book);
    desktop_damage(&book->desktop, book->header.area);
}

void address_book_init(AddressBook *book, unsigned storage_unit)
{
    *book = (AddressBook){
        .window = {.area = WHOLE_SCREEN, .background = COLOUR_PAPER},
        .header = {.area = {0, 0, LPARM_GUI_WIDTH, HEADER_HEIGHT}, .draw = draw_header},
        .search_field = {.area = {0, HEADER_HEIGHT, LPARM_GUI_WIDTH, SEARCH_HEIGHT},
                         .draw = draw_search_field,
                         .pen = search_field_pen},
    };
    Window *window = &book->window;
    window_add(window, &book->header, book);
    window_add(window, &book->search_field, book);
    window_add(window,
               button_init(&book->books, (Rect){227, 7, 88, 34}, "Books " FONT_SIGN_DOWN, BUTTON_HEADER,
                           offer_books, 0),
               book);
    window_add(window,
               list_init(&book->list, (Rect){0, LIST_TOP, LPARM_GUI_WIDTH, LPARM_GUI_HEIGHT - LIST_TOP},
                         ROW_HEIGHT, draw_person, card_dialog_show),
               book);
    desktop_init(&book->desktop, window);
    keyboard_init(&book->keyboard, type, book);
    card_dialog_init(book);
    book_dialog_init(book);
    library_init(&book->library, storage_unit);
}
