/* The address book: a main window with a search field and the list of people, a keyboard, and two dialogs. */
#pragma once

#include "benchmarks/gui/library.h"
#include "benchmarks/gui/widgets.h"

typedef struct CardDialog {
    Window window;
    Widget page;
    Button previous, next, close;
    int row; /* among those found */
    Card card;
} CardDialog;

typedef struct BookDialog {
    Window window;
    Widget title;
    List list;
    Button cancel;
    int opening; /* a book, or -1 */
} BookDialog;

typedef struct AddressBook {
    Desktop desktop;
    Library library;
    Window window;
    Widget header, search_field;
    Button books;
    List list;
    Keyboard keyboard;
    CardDialog card_dialog;
    BookDialog book_dialog;
} AddressBook;

/* A book must be opened, with address_book_switch, before anything is painted. */
void address_book_init(AddressBook *book, unsigned storage_unit);
void address_book_switch(AddressBook *book, int number);

/* A disc with a person's initials. */
void draw_badge(const Surface *surface, Rect area, const Font *font, const Person *person);

void card_dialog_init(AddressBook *book);
void card_dialog_show(void *context, int row);

void book_dialog_init(AddressBook *book);
