/* A bit of everything that can make one slicing differ from another: interrupts at odd times, ramps, sleep,
 * cache misses, calls into Thumb, rewritten code, aborts, and results that depend on the counters. */
#include <lparm/registers.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNT = 300, ROUNDS = 6 };

static volatile uint32_t ticks, witness, aborts;
static uint32_t values[COUNT], spread[8192], interrupt_stack[64];

static void set_alarm(void)
{
    LPARM_REGISTER(LPARM_ALARM_LOW) = LPARM_REGISTER(LPARM_TIME_LOW) + 200000 + witness % 100000;
    LPARM_REGISTER(LPARM_ALARM_HIGH) = 0;
}

__attribute__((interrupt("IRQ"))) static void on_alarm(void)
{
    LPARM_REGISTER(LPARM_IRQ_ACK) = 1;
    witness = witness * 31 + LPARM_REGISTER(LPARM_CYCLES_LOW) + LPARM_REGISTER(LPARM_INSTRUCTIONS_LOW);
    if (++ticks % 4 == 0)
        LPARM_REGISTER(LPARM_SPEED) = 40000 + witness % 60000;
    LPARM_REGISTER(LPARM_ALARM_LOW) = LPARM_REGISTER(LPARM_TIME_LOW) + 30000 + witness % 50000;
    LPARM_REGISTER(LPARM_ALARM_HIGH) = 0;
}

__attribute__((naked)) static void on_abort(void)
{
    __asm__("subs pc, lr, #4");
}

static void set_vector(uint32_t vector, void (*handler)(void))
{
    __asm__ volatile("str %1, [%0]; str %2, [%0, #32]"
                     :
                     : "r"(vector), "r"(0xE59FF018 /* ldr pc, [pc, #24] */), "r"(handler)
                     : "memory");
}

__attribute__((target("thumb"), noinline)) static int compare(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static uint32_t run_fresh_code(uint32_t value)
{
    static volatile uint32_t code[2];
    code[0] = 0xE3A00000 | (value & 0xFF); /* mov r0, #value */
    code[1] = 0xE12FFF1E;                  /* bx lr */
    return ((uint32_t(*)(void))(uintptr_t)code)();
}

int main(void)
{
    set_vector(0x10, on_abort);
    set_vector(0x18, on_alarm);
    __asm__ volatile("msr cpsr_c, #0xd2; mov sp, %0; msr cpsr_c, #0x53" : : "r"(interrupt_stack + 64) : "lr");
    LPARM_REGISTER(LPARM_IRQ_ENABLE) = 1;
    set_alarm();

    double sum = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        for (uint32_t i = 0; i < COUNT; i++) {
            values[i] = (i + witness) * 2654435761U >> round * 5;
            spread[values[i] % 8192] += i;
            sum = sum * 0.5 + values[i] / (i + 1.0);
        }
        qsort(values, COUNT, sizeof *values, compare);
        memmove(spread + round * 1000, values, sizeof values);
        witness += run_fresh_code(values[round]);
        aborts = LPARM_REGISTER(0xE0000000);
        LPARM_REGISTER(LPARM_SLEEP) = 1;
        printf("%g %lu\n", sum, (unsigned long)ticks);
    }
    return ticks > 20 ? 0 : 1;
}
