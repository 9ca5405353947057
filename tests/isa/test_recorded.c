/* Making the simulator faster must change no result: the guests of `make bench`, at a small scale, are held
 * to the figures in recorded.txt. `make record-counts` writes that file again.
 *
 * Another compiler or C library makes other instructions. Then the figures need only be near. */
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

#define HEADING "instructions, execute cycles, stall cycles, fills, write-backs, joules, checksum: run\n"

static const struct {
    const char *guest, *options;
} runs[] = {
    {"idea", ""},
    {"mpeg", ""},
    {"pointers", ""},
    {"states", ""},
    {"floats", ""},
    {"calls", ""},
    {"strings", ""},
    {"big_code", ""},
    {"big_data", ""},
    {"thumb", ""},
    {"mpeg", " --machine lparm-square --speed 40MHz"},
    {"big_code", " --set cache.size=4KiB --set cache.ways=2 --set cache.replacement=lru"},
    {"big_data", " --set cache.replacement=random --set write_buffer.words=4"},
    {"calls", " --machine arm7tdmi"},
    {"thumb", " --machine arm7tdmi"},
};

static const char *toolchain_line(void)
{
    return shell_ok("echo \"$(arm-none-eabi-gcc --version | head -n 1),"
                    " libc.a $(cksum <\"$(arm-none-eabi-gcc -print-file-name=libc.a)\")\"")
        .out;
}

/* The guest parses its own name, so that must not depend on where the build folder is. */
static const char *measure(const char *guest, const char *options)
{
    Outcome outcome =
        shell_ok("cp \"$BUILD/bench/%s.elf\" guest.elf && lparm run%s --stats stats.json guest.elf -- 0.01",
                 guest, options);
    json_t *stats = read_json("stats.json");
    assert_contains(outcome.out, "checksum ");
    return formatted("%9.0f %9.0f %9.0f %7.0f %7.0f %.16e %.8s: %s%s\n", number_at(stats, "instructions"),
                     number_at(stats, "cycles.execute"), number_at(stats, "cycles.stall"),
                     number_at(stats, "cache.fills"), number_at(stats, "cache.writebacks"),
                     number_at(stats, "energy_j.total"), outcome.out + strlen("checksum "), guest, options);
}

static const char *take_line(const char **text)
{
    const char *line = *text;
    *text += strcspn(line, "\n");
    *text += **text == '\n';
    return formatted("%.*s", (int)(*text - line), line);
}

/* Only instructions and execute cycles: the cache's figures turn on where the linker puts things. */
static void assert_near(const char *measured, const char *recorded)
{
    char *ours = (char *)measured, *theirs = (char *)recorded;
    for (int column = 0; column < 2; column++)
        ck_assert_msg(fabs(strtod(ours, &ours) / strtod(theirs, &theirs) - 1) < 0.3,
                      "even for another compiler, these are far apart:\n%s%s", measured, recorded);
}

TEST(the_speed_guests_take_the_recorded_instructions_cycles_and_energy)
{
    const char *path = formatted("%s/tests/isa/recorded.txt", getenv("ROOT"));
    const char *measured = formatted("%s" HEADING, toolchain_line());
    for (size_t i = 0; i < LENGTH_OF(runs); i++)
        measured = formatted("%s%s", measured, measure(runs[i].guest, runs[i].options));
    if (getenv("LPARM_RECORD"))
        write_file(path, measured);

    const char *recorded = read_file(path, NULL);
    int same_toolchain = !strcmp(take_line(&measured), take_line(&recorded));
    ck_assert_str_eq(take_line(&measured), take_line(&recorded));
    for (size_t i = 0; i < LENGTH_OF(runs); i++) {
        if (same_toolchain)
            ck_assert_str_eq(take_line(&measured), take_line(&recorded));
        else
            assert_near(take_line(&measured), take_line(&recorded));
    }
}
