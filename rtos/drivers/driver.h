/* What the drivers share. */
#pragma once

#include <lparm/drivers.h>

/* From malloc, and never NULL. */
void *driver_allocate(size_t size);
/* Stops the run unless there is such a unit. */
void driver_check_unit(const char *device, unsigned unit, unsigned units);

/* A FIFO that an interrupt handler fills from a device. A handler that finds no room leaves the data in the
 * device, and is called again once the reader has made some. */
typedef struct Inlet {
    LparmFifo fifo;
    unsigned line;
    volatile uint32_t room_awaited; /* by the handler, or 0 */
} Inlet;

void inlet_open(Inlet *inlet, size_t capacity, unsigned line, void (*handler)(void *context), void *context);
/* For the handler. */
bool inlet_has_room(Inlet *inlet, uint32_t size);
/* As lparm_fifo_read_some. */
size_t inlet_read(Inlet *inlet, void *bytes, size_t size);
