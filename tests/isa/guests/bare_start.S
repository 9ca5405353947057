/* Runs one of `make bench`'s workloads with no C start-up, so that mGBA can run it too.
 * The exit status is six bits of the checksum. */
    .equ ROUNDS, 3
    .equ SYS_EXIT_EXTENDED, 0x20
    .equ APPLICATION_EXIT, 0x20026

    .section .init, "ax"
    .arm
    .global _start
_start:
    ldr sp, =stack_top
    ldr r4, =chosen_workload
    mov r5, #ROUNDS
    mov r0, #1
1:  ldr r1, [r4]
    mov lr, pc
    bx r1
    subs r5, r5, #1
    bne 1b

    and r1, r0, #63
    ldr r0, =APPLICATION_EXIT
    push {r0, r1}
    mov r0, #SYS_EXIT_EXTENDED
    mov r1, sp
    swi 0x123456
