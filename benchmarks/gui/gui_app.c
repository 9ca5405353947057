/* The GUI benchmark: each pen event is a frame, which ends when the screen shows its result.
 * What it does depends on the order of the events alone, so it ends on the same screen at any speed. */
#include "benchmarks/apps/app.h"
#include "benchmarks/gui/address_book.h"

#define DEADLINE_NS (50 * LPARM_MS)

void gui_main(void *argument)
{
    const App *app = argument;
    LparmPen *pen = lparm_pen_open(app->ordinal);
    AddressBook book;
    address_book_init(&book, app->ordinal);
    lparm_screen_show(app->unit, book.desktop.screen[0], LPARM_GUI_WIDTH, LPARM_GUI_HEIGHT);
    address_book_switch(&book, 0);
    desktop_repaint(&book.desktop);

    for (LparmPenEvent event; (event = lparm_pen_read(pen)).action != LPARM_PEN_END;) {
        lparm_frame_begin(event.time_ns, event.time_ns + DEADLINE_NS);
        desktop_pen(&book.desktop, &event);
        desktop_repaint(&book.desktop);
        /* Between frames a thread gets only spare time, so with an event waiting it goes straight on. */
        if (!lparm_pen_has_event(pen))
            lparm_frame_end();
    }
}
