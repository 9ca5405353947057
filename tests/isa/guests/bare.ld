/* All in 32 KiB, the size of mGBA's internal RAM, from `ram_start`. The last 4 KiB are the stack. */
ENTRY(_start)
SECTIONS {
    . = ram_start;
    .text : { KEEP(*(.init)) *(.text* .rodata* .glue_7* .v4_bx) }
    .data : { *(.data* .bss* COMMON) }
    /DISCARD/ : { *(.ARM.exidx*) }
    ASSERT(. <= ram_start + 28K, "the program leaves no room for its stack")
    stack_top = ram_start + 32K;
}
