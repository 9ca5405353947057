#include "rtos/drivers/driver.h"

struct LparmStorage {
    uint32_t base;
    LparmSemaphore done;
};

static void storage_interrupt(void *context)
{
    LparmStorage *storage = context;
    lparm_semaphore_post(&storage->done);
}

LparmStorage *lparm_storage_open(unsigned unit)
{
    driver_check_unit("storage", unit, LPARM_STORAGES);
    LparmStorage *storage = driver_allocate(sizeof *storage);
    *storage = (LparmStorage){.base = LPARM_STORAGE(unit)};
    lparm_interrupt_attach(LPARM_LINE_STORAGE(unit), storage_interrupt, storage);
    return storage;
}

void lparm_storage_read(LparmStorage *storage, uint32_t first_block, uint32_t blocks, void *bytes)
{
    LPARM_REGISTER(storage->base + LPARM_STORAGE_FIRST) = first_block;
    LPARM_REGISTER(storage->base + LPARM_STORAGE_COUNT) = blocks;
    LPARM_REGISTER(storage->base + LPARM_STORAGE_ADDRESS) = (uintptr_t)bytes;
    LPARM_REGISTER(storage->base + LPARM_STORAGE_BUSY) = 1;
    lparm_semaphore_wait(&storage->done);
}
