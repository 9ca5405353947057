/* A program on the kernel: vectors at 0, then code, data and the heap. The stacks have a window of RAM to
 * themselves, which exists because a segment touches it. */
ENTRY(_start)
EXTERN(_start _sbrk __malloc_lock)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
    stacks PT_LOAD FLAGS(6);
}

SECTIONS {
    .vectors 0 : { KEEP(*(.vectors)) } :code
    .init 0x8000 : { KEEP(*(SORT_NONE(.init))) }
    .fini : { KEEP(*(SORT_NONE(.fini))) }
    .text : { *(.text .text.* .glue_7 .glue_7t .v4_bx) }
    .rodata : { *(.rodata .rodata.*) }
    .ARM.extab : { *(.ARM.extab .ARM.extab.*) }
    .ARM.exidx : { __exidx_start = .; *(.ARM.exidx .ARM.exidx.*) __exidx_end = .; }
    .eh_frame : { KEEP(*(.eh_frame)) }

    .preinit_array ALIGN(32) : {
        __preinit_array_start = .; KEEP(*(.preinit_array)) __preinit_array_end = .;
    } :data
    .init_array : {
        __init_array_start = .; KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array)) __init_array_end = .;
    } :data
    .fini_array : {
        __fini_array_start = .; KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) .fini_array)) __fini_array_end = .;
    }
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) }
    end = ALIGN(8);

    thread_stacks_bottom = 0x20000000;
    .kernel_stack 0x20FF0000 (NOLOAD) : { thread_stacks_top = .; . += 0x10000; kernel_stack_top = .; } :stacks
}
