/* Whole compiled programs, ARM, Thumb and mixed: their output against QEMU's, and their cycles on the
 * ARM7TDMI against mGBA's. */
#include "tests/support/test.h"

#define GCC       "arm-none-eabi-gcc -march=armv4t -I\"$ROOT\" -ffunction-sections -fdata-sections"
#define WORKLOADS "benchmarks/speed/guests/"
#define QEMU                                                                                                 \
    "QEMU_AUDIO_DRV=none qemu-system-arm -M integratorcp -cpu ti925t -nographic -semihosting -monitor none " \
    "-serial none -kernel"

typedef struct Program {
    const char *folder, *workload;
    const char *workload_flags;
    const char *other_flags; /* for the other sources, and to choose the C library */
} Program;

static void build_program(const Program *program, const char *sources_and_options)
{
    shell_ok(GCC " %s -c \"$ROOT/%s%s.c\" -o workload.o", program->workload_flags, program->folder,
             program->workload);
    shell_ok(GCC
             " %s workload.o %s %s -Wl,--gc-sections,--defsym=chosen_workload=%s_workload -lm -o guest.elf",
             program->other_flags, sources_and_options,
             strcmp(program->workload, "idea") ? "" : "\"$ROOT/benchmarks/audio/idea.c\"", program->workload);
}

static const Program hosted[] = {
    {WORKLOADS, "idea", "-mthumb -O2", "-mthumb -O2"},
    {WORKLOADS, "states", "-mthumb -Os", "-mthumb -Os"},
    {WORKLOADS, "big_code", "-mthumb -O2", "-mthumb -O2"},
    {WORKLOADS, "pointers", "-mthumb -O0", "-mthumb -O0"},
    {WORKLOADS, "calls", "-mthumb -O2", "-marm -O2"},
    {WORKLOADS, "calls", "-marm -O2", "-mthumb -O2"},
    {WORKLOADS, "floats", "-marm -O2", "-mthumb -O2"},
    {WORKLOADS, "strings", "-mthumb -O3", "-marm -O2"},
};

TEST_EACH(thumb_and_mixed_programs_print_what_they_do_under_qemu_on_both_cores, LENGTH_OF(hosted))
{
    build_program(&hosted[_i], "--specs=rdimon.specs \"$ROOT/" WORKLOADS "main.c\"");
    const char *expected = shell_ok(QEMU " guest.elf -append 0.005").out;
    assert_contains(expected, "checksum ");
    ck_assert_str_eq(shell_ok("lparm run guest.elf -- 0.005").out, expected);
    ck_assert_str_eq(shell_ok("lparm run --machine arm7tdmi guest.elf -- 0.005").out, expected);
}

static const Program bare[] = {
    {"tests/isa/guests/", "rare", "-mthumb -O2", "-marm"}, {WORKLOADS, "idea", "-marm -O2", "-marm -O2"},
    {WORKLOADS, "idea", "-mthumb -O2", "-mthumb -O2"},     {WORKLOADS, "pointers", "-marm -O0", "-marm"},
    {WORKLOADS, "pointers", "-mthumb -Os", "-mthumb"},     {WORKLOADS, "states", "-marm -O2", "-marm"},
    {WORKLOADS, "states", "-mthumb -Os", "-mthumb"},       {WORKLOADS, "floats", "-marm -O2", "-marm"},
    {WORKLOADS, "floats", "-mthumb -O2", "-mthumb"},       {WORKLOADS, "calls", "-marm -O2", "-mthumb"},
    {WORKLOADS, "calls", "-mthumb -O2", "-marm"},          {WORKLOADS, "strings", "-marm -O3", "-marm"},
    {WORKLOADS, "strings", "-mthumb -O2", "-mthumb"},
};

static const char *bare_link_options(int wait_states)
{
    return formatted("-nostartfiles --specs=nosys.specs -Wl,--defsym=ram_start=%s "
                     "-T \"$ROOT/tests/isa/guests/bare.ld\" \"$ROOT/tests/isa/guests/bare_start.S\"",
                     wait_states ? "0x02000000" : "0x03000000");
}

static void assert_mgba_agrees(const Program *program, int wait_states)
{
    build_program(program, bare_link_options(wait_states));
    shell_ok("arm-none-eabi-objcopy -O binary guest.elf image");
    const char *expected = shell_ok("\"$BUILD/tests/mgba_count\" image %d", wait_states).out;

    Outcome outcome = shell(
        "lparm run --machine arm7tdmi --set memory.wait_states=%d --stats stats.json guest.elf", wait_states);
    json_t *stats = read_json("stats.json");
    /* mGBA stops short of the semihosting trap, which is one instruction, one cycle and one fetch. */
    double instructions = number_at(stats, "instructions") - 1;
    double cycles = number_at(stats, "cycles.total") - 1 - wait_states;
    ck_assert_str_eq(
        formatted("%.0f instructions, %.0f cycles, status %d\n", instructions, cycles, outcome.status),
        expected);
    ck_assert_double_ge(instructions, 1e6);
}

TEST_EACH(the_arm7tdmi_counts_exactly_the_cycles_that_mgba_does, LENGTH_OF(bare))
{
    assert_mgba_agrees(&bare[_i], 0);
}

TEST_EACH(the_arm7tdmi_counts_exactly_the_wait_states_that_mgba_does, 3)
{
    assert_mgba_agrees(&bare[_i], 1 + _i);
}

/* The one difference that is known. The ARM7TDMI-S data sheet, 4.11.6, has the base stored as written back
 * unless it is first in the list. */
TEST(where_mgba_stores_the_old_base_the_arm7tdmi_follows_its_data_sheet)
{
    write_file("stm.c", "static unsigned run(void) {"
                        "    unsigned words[2];"
                        "    register unsigned *base __asm__(\"r4\") = words;"
                        "    __asm__ volatile(\"stm r4!, {r1, r4}\" : \"+r\"(base) : : \"memory\");"
                        "    return words[1] - (unsigned)words;"
                        "}"
                        "unsigned (*const chosen_workload)(void) = run;");
    shell_ok(GCC " -O2 stm.c %s -o guest.elf", bare_link_options(0));
    ck_assert_int_eq(shell("lparm run --machine arm7tdmi guest.elf").status, 8);
}

TEST(the_summary_says_once_that_the_arm8_has_no_thumb)
{
    const char *note = "The ARM8 has no Thumb";
    const char *summary = shell_ok("lparm run \"$BUILD/bench/thumb.elf\" -- 0.001").err;
    assert_contains(summary, note);
    assert_lacks(strstr(summary, note) + 1, note);
    assert_lacks(shell_ok("lparm run --machine arm7tdmi \"$BUILD/bench/thumb.elf\" -- 0.001").err, note);
    assert_lacks(shell_ok("lparm run \"$BUILD/bench/calls.elf\" -- 0.001").err, note);
}

TEST(a_core_of_plain_armv4_refuses_a_thumb_program_and_says_why)
{
    Outcome outcome = shell("lparm run --set core.isa=armv4 \"$BUILD/bench/thumb.elf\"");
    ck_assert_int_eq(outcome.status, 126);
    assert_contains(outcome.err, "Thumb");
    assert_contains(outcome.err, "core.isa=armv4");
}
