/* The dialog that chooses a book. */
#include "benchmarks/gui/address_book.h"
#include "benchmarks/gui/theme.h"

#include <stdio.h>

enum {
    LEFT = 30,
    TOP = 96,
    WIDTH = 260,
    PADDING = 16,
    TITLE_HEIGHT = 52,
    ROW_HEIGHT = 44,
    LIST_HEIGHT = DISK_BOOKS * ROW_HEIGHT,
    HEIGHT = TITLE_HEIGHT + LIST_HEIGHT + 54,
};

static void draw_title(const Widget *widget, const Surface *surface)
{
    draw_text_centred(surface, widget->area, &font_large, COLOUR_INK, "Address books");
}

static void draw_book(void *context, const Surface *surface, Rect area, int row)
{
    const AddressBook *book = context;
    const DiskBook *entry = &book->library.directory.books[row];
    char note[24] = "Opening...";
    if (row != book->book_dialog.opening)
        sniprintf(note, sizeof note, "%lu people", (unsigned long)entry->people);

    draw_fill(surface, (Rect){LEFT + PADDING, area.y, WIDTH - 2 * PADDING, 1}, COLOUR_RULE);
    draw_text(surface, LEFT + PADDING, area.y + 27, &font_bold,
              entry == book->library.book ? COLOUR_ACCENT : COLOUR_INK, entry->name);
    draw_text(surface, LEFT + WIDTH - PADDING - font_width(&font_regular, note), area.y + 27, &font_regular,
              COLOUR_FAINT, note);
}

static void close_dialog(void *context, int value)
{
    (void)value;
    AddressBook *book = context;
    desktop_close(&book->desktop, &book->book_dialog.window);
}

static void choose_book(void *context, int row)
{
    AddressBook *book = context;
    book->book_dialog.opening = row;
    desktop_repaint(&book->desktop);
    address_book_switch(book, row);
    book->book_dialog.opening = -1;
    close_dialog(book, 0);
}

void book_dialog_init(AddressBook *book)
{
    BookDialog *dialog = &book->book_dialog;
    Window *window = &dialog->window;
    Rect list = {LEFT + 6, TOP + TITLE_HEIGHT, WIDTH - 12, LIST_HEIGHT};
    Rect cancel = {LEFT + PADDING - 2, list.y + list.height + 4, WIDTH - 2 * PADDING + 4, 38};

    *window = (Window){.area = {LEFT, TOP, WIDTH, HEIGHT}, .background = COLOUR_PAPER, .is_dialog = true};
    dialog->title = (Widget){.area = {LEFT, TOP, WIDTH, TITLE_HEIGHT}, .draw = draw_title};
    dialog->opening = -1;
    window_add(window, &dialog->title, book);
    window_add(window, list_init(&dialog->list, list, ROW_HEIGHT, draw_book, choose_book), book);
    window_add(window, button_init(&dialog->cancel, cancel, "Cancel", BUTTON_PLAIN, close_dialog, 0), book);
    list_fill(&dialog->list, &book->desktop, DISK_BOOKS);
}
