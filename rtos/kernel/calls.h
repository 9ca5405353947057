/* The system calls: `swi 0` with the arguments in r0 to r2 and the number in r3. The result is in r0.
 * Programs use the functions of <lparm/kernel.h>, so these numbers are free to change. */
#pragma once

#include <stdint.h>

typedef enum Call {
    CALL_SEMAPHORE_POST,
    CALL_FIFO_PUT,
    CALL_FIFO_TAKE,
    CALL_FIFO_CLOSE,
    CALL_INTERRUPT_ATTACH,
    CALL_LAST_FOR_HANDLERS = CALL_INTERRUPT_ATTACH,
    CALL_SLEEP_UNTIL,
    CALL_THREAD_CREATE,
    CALL_THREAD_EXIT,
    CALL_THREAD_JOIN,
    CALL_THREAD_CYCLES,
    CALL_FRAME_BEGIN,
    CALL_FRAME_END,
    CALL_FRAME_CYCLES,
    CALL_SEMAPHORE_WAIT,
    CALL_MUTEX_LOCK,
    CALL_MUTEX_UNLOCK,
    CALL_FIFO_AWAIT_ROOM,
    CALL_FIFO_AWAIT_BYTES,
    CALL_SETTING,
    CALL_AWAIT_TRIGGER,
} Call;

/* From a thread. */
uintptr_t kernel_trap(uintptr_t a, uintptr_t b, uintptr_t c, Call number);
/* From a thread or from an interrupt handler. */
uintptr_t kernel_call(uintptr_t a, uintptr_t b, uintptr_t c, Call number);
