/* This newlib is built with no locks on its streams. So the linker sends calls of these functions here
 * (--wrap, in lparm.specs), and each runs under a mutex. printf and its kin go through _vfprintf_r.
 * None takes more than four arguments. The build makes the specs file's list from this one. */
    .syntax unified
    .arm
    .cfi_sections .debug_frame

.macro locked name
    .section .text.__wrap_\name, "ax"
    .global __wrap_\name
    .type __wrap_\name, %function
__wrap_\name:
    .cfi_startproc
    ldr     r12, =__real_\name
    b       library_call_locked
    .cfi_endproc
    .ltorg
    .size __wrap_\name, . - __wrap_\name
.endm

locked _vfprintf_r
locked _vfiprintf_r
locked _vfscanf_r
locked vfprintf
locked vfscanf
locked puts
locked fputs
locked putchar
locked putc
locked fputc
locked fwrite
locked fflush
locked perror
locked getchar
locked getc
locked fgetc
locked ungetc
locked fgets
locked fread
locked fopen
locked freopen
locked fdopen
locked fclose
locked fseek
locked ftell
locked rewind
locked setvbuf
locked exit

/* Calls r12 with r0 to r3. */
    .text
    .type library_call_locked, %function
library_call_locked:
    .cfi_startproc
    push    {r0-r4, lr}
    .cfi_def_cfa_offset 24
    .cfi_offset r4, -8
    .cfi_offset lr, -4
    mov     r4, r12
    ldr     r0, =library_stream_mutex
    bl      lparm_mutex_lock
    ldmia   sp, {r0-r3}
    mov     lr, pc
    bx      r4
    mov     r4, r0
    ldr     r0, =library_stream_mutex
    bl      lparm_mutex_unlock
    mov     r0, r4
    add     sp, sp, #16
    .cfi_def_cfa_offset 8
    pop     {r4, lr}
    .cfi_def_cfa_offset 0
    .cfi_restore r4
    .cfi_restore lr
    bx      lr
    .cfi_endproc
    .size library_call_locked, . - library_call_locked
