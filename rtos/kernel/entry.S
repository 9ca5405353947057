/* The vectors, and the only code that saves and restores a thread's registers. */
#include <lparm/registers.h>

#define MODE_IRQ        0xD2 /* both with interrupts masked */
#define MODE_SUPERVISOR 0xD3
#define RECORD_REGISTERS 8 /* the offset of r0 in an LparmThreadRecord; the CPSR and PC come before it */
#define DATA_ABORT_VECTOR 0x10

    .syntax unified
    .arm
    .cfi_sections .debug_frame

.macro function name
    .global \name
    .type \name, %function
\name:
    .cfi_startproc
.endm

.macro end name
    .cfi_endproc
    .size \name, . - \name
.endm

/* Saves the running thread, with lr as its PC. Keeps r0 to r3, and leaves r4 pointing at the saved r0.
 * Tells debuggers where the registers went, so that a backtrace goes on into the thread. */
.macro save_thread
    str     lr, [sp, #-4]
    .cfi_offset pc, -4
    ldr     lr, =kernel
    ldr     lr, [lr]
    add     lr, lr, #RECORD_REGISTERS
    stmia   lr, {r0-r14}^
    mrs     r5, spsr
    mov     r4, lr
    ldr     r6, [sp, #-4]
    stmdb   r4, {r5, r6}
    .cfi_def_cfa r4, 0
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14
    .cfi_offset \number, 4 * \number
    .endr
.endm

/* Resumes the thread that r0 points at. */
.macro resume_thread
    ldmia   r0!, {r1, lr}
    .cfi_undefined pc
    msr     spsr_fsxc, r1
    ldmia   r0, {r0-r14}^
    nop                         /* a banked register may not be used right after that */
    movs    pc, lr
.endm

/* A vector of zero has no handler: the simulator then reports the fault, with its function and line. */
    .section .vectors, "ax"
function kernel_vectors
    b       kernel_null_call    /* reset starts at _start, so only a call through NULL comes here */
    .word   0                   /* undefined instruction */
    b       kernel_swi_entry
    .word   0                   /* prefetch abort */
    b       kernel_abort_entry
    .word   0
    b       kernel_irq_entry
    .word   0                   /* FIQ */
end kernel_vectors

    .text
function _start
    .cfi_undefined lr
    mov     r0, sp
    ldr     r1, =kernel_stack_top
    msr     cpsr_c, #MODE_IRQ
    mov     sp, r1
    msr     cpsr_c, #MODE_SUPERVISOR
    mov     sp, r1
    bl      kernel_start
    resume_thread
end _start

function kernel_swi_entry
    .cfi_signal_frame
    .cfi_return_column pc
    .cfi_register pc, lr
    save_thread
    bl      kernel_system_call
    resume_thread
end kernel_swi_entry

function kernel_irq_entry
    .cfi_signal_frame
    .cfi_return_column pc
    .cfi_register pc, lr
    sub     lr, lr, #4
    save_thread
    bl      kernel_interrupt
    resume_thread
end kernel_irq_entry

/* Endless recursion ends here, at the bottom of the stacks. Any other abort is not the kernel's business:
 * it takes its handler away and lets the instruction abort again. A handler's frames are left unharmed. */
function kernel_abort_entry
    .cfi_undefined lr
    ldr     sp, =abort_stack_top
    push    {r0-r3, r12, lr}
    sub     sp, sp, #8
    stmia   sp, {sp}^
    nop
    ldr     r1, [sp], #8
    ldr     r0, =kernel
    ldr     r0, [r0]
    bl      stack_check
    mov     r0, #0
    str     r0, [r0, #DATA_ABORT_VECTOR]
    pop     {r0-r3, r12, lr}
    subs    pc, lr, #8
end kernel_abort_entry

function kernel_trap
    swi     0
    bx      lr
end kernel_trap

/* Where each thread starts, so that its backtrace has an end. */
function kernel_thread_entry
    .cfi_undefined lr
    bl      library_run_thread
end kernel_thread_entry

/* The sleep ends when a line is pending, and the interrupt is taken at once. One that comes just before
 * the store switches threads there and then, so no wake-up is lost. */
function kernel_idle
    .cfi_undefined lr
    ldr     r0, =LPARM_SLEEP
1:  str     r0, [r0]
    b       1b
end kernel_idle

    .bss
    .balign 8
    .space  1024
abort_stack_top:
