/* mgba_count IMAGE WAIT_STATES: runs a raw image on a Game Boy Advance, up to its first SWI. Prints the
 * instructions and cycles before that, and the word at r1 + 4.
 *
 * With no wait states the image runs from the internal RAM. Otherwise it runs from the external RAM, whose
 * bus is made 32 bits wide. */
#include <mgba/flags.h> /* first: the layout of mGBA's structures depends on it */

#include <mgba/core/core.h>
#include <mgba/core/timing.h>
#include <mgba/gba/core.h>
#include <mgba/internal/gba/gba.h>

enum { EXTERNAL_RAM = 0x02000000, INTERNAL_RAM = 0x03000000, MAX_INSTRUCTIONS = 100 * 1000 * 1000 };

static void set_external_wait_states(struct GBA *gba, char wait_states)
{
    struct GBAMemory *memory = &gba->memory;
    int region = EXTERNAL_RAM >> 24;
    memory->waitstatesSeq16[region] = memory->waitstatesNonseq16[region] = wait_states;
    memory->waitstatesSeq32[region] = memory->waitstatesNonseq32[region] = wait_states;
}

static bool next_is_swi(const struct ARMCore *cpu)
{
    return cpu->executionMode == MODE_ARM && cpu->prefetch[0] >> 24 == 0xEF;
}

int main(int argc, char **argv)
{
    FILE *image = argc == 3 ? fopen(argv[1], "rb") : NULL;
    struct mCore *core = GBACoreCreate();
    if (!image || !core->init(core))
        return 1;
    mCoreInitConfig(core, NULL);
    core->reset(core);

    char wait_states = (char)strtol(argv[2], NULL, 10);
    set_external_wait_states(core->board, wait_states);
    uint32_t entry = wait_states ? EXTERNAL_RAM : INTERNAL_RAM;
    int byte;
    for (uint32_t address = entry; (byte = getc(image)) != EOF; address++)
        core->rawWrite8(core, address, 0, (uint8_t)byte);
    fclose(image);
    core->writeRegister(core, "pc", &entry);

    struct ARMCore *cpu = core->cpu;
    int32_t start = mTimingCurrentTime(core->timing), instructions = 0;
    for (; !next_is_swi(cpu) && instructions < MAX_INSTRUCTIONS; instructions++)
        core->step(core);
    int32_t cycles = mTimingCurrentTime(core->timing) - start;
    printf("%d instructions, %d cycles, status %u\n", instructions, cycles,
           core->rawRead32(core, (uint32_t)cpu->gprs[1] + 4, 0));
    return 0;
}
