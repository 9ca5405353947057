/* The dialog with all that is known of one person. */
#include "benchmarks/gui/address_book.h"
#include "benchmarks/gui/theme.h"

#include <stdio.h>

enum { LEFT = 20, TOP = 60, WIDTH = 280, HEIGHT = 364, PADDING = 16, BADGE_SIZE = 60, BUTTON_HEIGHT = 38 };

/* Returns where the next field goes. */
static int draw_field(const Surface *surface, int y, const char *label, const char *text)
{
    draw_fill(surface, (Rect){LEFT + PADDING, y, WIDTH - 2 * PADDING, 1}, COLOUR_RULE);
    draw_text(surface, LEFT + PADDING, y + 18, &font_bold, COLOUR_ACCENT, label);
    draw_text(surface, LEFT + PADDING, y + 36, &font_regular, COLOUR_INK, text);
    return y + 47;
}

static void draw_page(const Widget *widget, const Surface *surface)
{
    const AddressBook *book = widget->context;
    const Person *person = book->library.found[book->card_dialog.row];
    const Card *card = &book->card_dialog.card;
    char name[48];
    sniprintf(name, sizeof name, "%s %s", person->first_name, person->last_name);

    draw_badge(surface, (Rect){LEFT + (WIDTH - BADGE_SIZE) / 2, TOP + PADDING, BADGE_SIZE, BADGE_SIZE},
               &font_large, person);
    draw_text_centred(surface, (Rect){LEFT, TOP + 84, WIDTH, 26}, &font_large, COLOUR_INK, name);
    draw_text_centred(surface, (Rect){LEFT, TOP + 112, WIDTH, 16}, &font_regular, COLOUR_FAINT,
                      card->company);
    int y = draw_field(surface, TOP + 142, "Phone", person->phone);
    y = draw_field(surface, y, "Mail", card->mail);
    y = draw_field(surface, y, "Address", card->street);
    draw_text(surface, LEFT + PADDING, y + 6, &font_regular, COLOUR_INK, card->town);
}

void card_dialog_show(void *context, int row)
{
    AddressBook *book = context;
    CardDialog *dialog = &book->card_dialog;
    dialog->row = row;
    library_read_card(&book->library, book->library.found[row], &dialog->card);
    desktop_open(&book->desktop, &dialog->window);
    desktop_damage(&book->desktop, dialog->page.area);
}

static void turn_page(void *context, int step)
{
    AddressBook *book = context;
    int count = book->library.found_count;
    card_dialog_show(book, (book->card_dialog.row + step + count) % count);
}

static void close_dialog(void *context, int value)
{
    (void)value;
    AddressBook *book = context;
    desktop_close(&book->desktop, &book->card_dialog.window);
}

void card_dialog_init(AddressBook *book)
{
    CardDialog *dialog = &book->card_dialog;
    Window *window = &dialog->window;
    int x = LEFT + PADDING - 2, y = TOP + HEIGHT - BUTTON_HEIGHT - 12;

    *window = (Window){.area = {LEFT, TOP, WIDTH, HEIGHT}, .background = COLOUR_PAPER, .is_dialog = true};
    dialog->page = (Widget){.area = {LEFT + 6, TOP + 6, WIDTH - 12, y - TOP - 6}, .draw = draw_page};
    window_add(window, &dialog->page, book);
    window_add(window,
               button_init(&dialog->previous, (Rect){x, y, 52, BUTTON_HEIGHT}, FONT_SIGN_LEFT, BUTTON_PLAIN,
                           turn_page, -1),
               book);
    window_add(window,
               button_init(&dialog->next, (Rect){x + 54, y, 52, BUTTON_HEIGHT}, FONT_SIGN_RIGHT, BUTTON_PLAIN,
                           turn_page, 1),
               book);
    window_add(window,
               button_init(&dialog->close, (Rect){x + 152, y, 100, BUTTON_HEIGHT}, "Close", BUTTON_MAIN,
                           close_dialog, 0),
               book);
}
