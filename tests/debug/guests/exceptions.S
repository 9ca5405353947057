/* Takes one SWI, sleeps until an alarm at 1 ms, takes that interrupt, changes speed and moves some memory. */
#include <lparm/registers.h>

    .syntax unified
    .global _start
_start:
    adr     r0, vectors
    ldmia   r0, {r1-r9}
    mov     r0, #8
    stmia   r0, {r1-r9}
    msr     cpsr_c, #0x5F           /* system mode, with IRQ on */
    mov     sp, #0x100000
    mov     r4, #0
call:
    swi     1
called:
    ldr     r0, =LPARM_IRQ_ENABLE
    mov     r1, #1 << LPARM_LINE_ALARM
    str     r1, [r0]
    ldr     r0, =LPARM_ALARM_LOW
    ldr     r1, =1000000
    mov     r2, #0
    stmia   r0, {r1, r2}
    ldr     r0, =LPARM_SLEEP
doze:
    str     r0, [r0]
woken:
    ldr     r0, =LPARM_SPEED
    ldr     r1, =40000
    str     r1, [r0]
slowed:
    ldr     r0, =words
    mov     r1, #1
    mov     r2, #2
    mov     r3, #3
    strb    r3, [r0, #5]
after_byte:
    stmia   r0, {r1-r3}
after_store:
    ldmia   r0, {r5-r7}
after_load:
    ldr     r1, =status
    str     r4, [r1, #4]
    mov     r0, #0x20
    swi     0x123456

/* From the SWI's vector on. */
vectors:
    ldr     pc, swi_address
    .word   0, 0, 0
    ldr     pc, irq_address
    .word   0
swi_address:
    .word   on_swi
irq_address:
    .word   on_irq
    .word   0

on_swi:
    add     r4, r4, #1
    movs    pc, lr

on_irq:
    ldr     r8, =LPARM_IRQ_ACK
    mvn     r9, #0
    str     r9, [r8]
    add     r4, r4, #16
    subs    pc, lr, #4
    .ltorg

    .data
words:
    .word   0
middle:
    .word   0, 0
status:
    .word   0x20026, 0
