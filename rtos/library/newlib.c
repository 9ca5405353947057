/* Makes newlib safe for threads. Each has its own errno and scratch space. All share the streams, under one
 * mutex (see locked_stdio.S), and the heap, under another. */
#include "rtos/kernel/calls.h"
#include "rtos/kernel/kernel.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

void initialise_monitor_handles(void);
void *_sbrk(ptrdiff_t increment);

extern char end[]; /* from lparm.ld */

LparmMutex library_stream_mutex;
static LparmMutex heap_mutex;
static char *heap_end = end, *heap_top;

void library_start(char *heap_limit)
{
    heap_top = heap_limit;
    initialise_monitor_handles();
}

void library_run_thread(void (*function)(void *), void *argument)
{
    struct _reent state;
    _REENT_INIT_PTR(&state);
    state._stdin = _GLOBAL_REENT->_stdin;
    state._stdout = _GLOBAL_REENT->_stdout;
    state._stderr = _GLOBAL_REENT->_stderr;
    state.__sdidinit = 1;
    memory_barrier();
    _impure_ptr = &state;
    function(argument);
    lparm_thread_exit();
}

void lparm_thread_exit(void)
{
    lparm_frame_end();
    struct _reent *state = _impure_ptr;
    _impure_ptr = _GLOBAL_REENT;
    state->__sdidinit = 0; /* the streams are not its to close */
    _reclaim_reent(state);
    kernel_call(0, 0, 0, CALL_THREAD_EXIT);
    exit(0);
}

void __malloc_lock(struct _reent *state)
{
    (void)state;
    lparm_mutex_lock(&heap_mutex);
}

void __malloc_unlock(struct _reent *state)
{
    (void)state;
    lparm_mutex_unlock(&heap_mutex);
}

/* newlib's own takes the stack pointer for the heap's limit. */
void *_sbrk(ptrdiff_t increment)
{
    if (increment > heap_top - heap_end) {
        errno = ENOMEM;
        return (void *)-1;
    }
    heap_end += increment;
    return heap_end - increment;
}
