#include "rtos/drivers/driver.h"

enum { FIFO_EVENTS = 32 };

struct LparmPen {
    Inlet inlet;
    uint32_t base;
};

static void pen_interrupt(void *context)
{
    LparmPen *pen = context;
    while (LPARM_REGISTER(pen->base + LPARM_PEN_WAITING) &&
           inlet_has_room(&pen->inlet, sizeof(LparmPenEvent))) {
        uint32_t position = LPARM_REGISTER(pen->base + LPARM_PEN_POSITION);
        LparmPenEvent event = {.x = (uint16_t)position, .y = (uint16_t)(position >> 16)};
        event.time_ns = LPARM_REGISTER(pen->base + LPARM_PEN_TIME_LOW);
        event.time_ns |= (uint64_t)LPARM_REGISTER(pen->base + LPARM_PEN_TIME_HIGH) << 32;
        event.action = LPARM_REGISTER(pen->base + LPARM_PEN_ACTION);
        lparm_fifo_put(&pen->inlet.fifo, &event, sizeof event);
    }
}

LparmPen *lparm_pen_open(unsigned unit)
{
    driver_check_unit("pen", unit, LPARM_PENS);
    LparmPen *pen = driver_allocate(sizeof *pen);
    pen->base = LPARM_PEN(unit);
    inlet_open(&pen->inlet, FIFO_EVENTS * sizeof(LparmPenEvent), LPARM_LINE_PEN(unit), pen_interrupt, pen);
    LPARM_REGISTER(pen->base + LPARM_PEN_START) = 1;
    return pen;
}

LparmPenEvent lparm_pen_read(LparmPen *pen)
{
    LparmPenEvent event;
    inlet_read(&pen->inlet, &event, sizeof event);
    return event;
}

bool lparm_pen_has_event(const LparmPen *pen)
{
    return lparm_fifo_count(&pen->inlet.fifo) > 0;
}
