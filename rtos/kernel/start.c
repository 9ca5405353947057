/* From reset to the first thread. The loader has already zeroed .bss. */
#include "rtos/kernel/kernel.h"

enum { MAIN_STACK_BYTES = 1024 * 1024 };

Kernel kernel = {.alarm_ns = LPARM_NEVER, .pace_ns = LPARM_NEVER};

void kernel_idle(void *unused);

static LparmThread *start_thread(const char *name, void (*function)(void *), uint32_t stack_bytes)
{
    LparmThreadConfig config = {.name = name, .model = LPARM_HIGH_PRIORITY, .stack_bytes = stack_bytes};
    return thread_create(function, NULL, &config);
}

LparmThread *kernel_start(char *ram_top)
{
    library_start(ram_top);
    kernel.current = start_thread("main", library_run_main, MAIN_STACK_BYTES);

    kernel.scheduler = start_thread("voltage scheduler", voltage_scheduler, 0);
    schedule_set_urgency(kernel.scheduler, URGENCY_SCHEDULER);
    thread_announce_flags(kernel.scheduler, LPARM_THREAD_SCHEDULER);

    kernel.idle = start_thread("idle", kernel_idle, 0);
    kernel.idle->record.pc = (uintptr_t)kernel_idle;
    schedule_set_urgency(kernel.idle, URGENCY_IDLE);

    LPARM_REGISTER(LPARM_IRQ_ENABLE) = 1u << LPARM_LINE_ALARM;
    schedule_charge();
    return schedule_leave();
}
