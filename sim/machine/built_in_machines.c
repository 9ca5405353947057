/* The files in machines/ are part of the program, so that it needs nothing beside it to start. */
#include "sim/machine/settings.h"

#define EMBED(symbol, path)                                                                                  \
    __asm__(".pushsection .rodata\n" #symbol ": .incbin \"" path "\"\n.byte 0\n.popsection");                \
    extern const char symbol[] __attribute__((visibility("hidden"))) /* NOLINT(bugprone-macro-parentheses)   \
                                                                      */

EMBED(lparm_square_text, "sim/machine/machines/lparm-square.ini");
EMBED(arm7tdmi_text, "sim/machine/machines/arm7tdmi.ini");

const BuiltInMachine built_in_machines[] = {
    {"lparm", "The paper's ARM8 with a 16 KiB cache. The default", ""},
    {"lparm-square", "The same, with the usual square law between speed and voltage", lparm_square_text},
    {"arm7tdmi", "An ARM7TDMI with no cache, on the same supply", arm7tdmi_text},
    {0},
};
