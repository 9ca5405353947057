#include "rtos/kernel/kernel.h"

bool semaphore_wait(LparmSemaphore *semaphore, uint64_t until_ns)
{
    if (semaphore->count) {
        semaphore->count--;
        return true;
    }
    if (until_ns > kernel.now_ns)
        schedule_wait(&semaphore->waiters, until_ns);
    return false;
}

/* A waiter gets the unit directly, by having its call's result changed, so no one can snatch it. */
void semaphore_post(LparmSemaphore *semaphore)
{
    LparmThread *waiter = semaphore->waiters.first;
    if (waiter) {
        waiter->record.registers[0] = true;
        schedule_wake(waiter);
    } else {
        semaphore->count++;
    }
}
