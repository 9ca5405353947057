/* Random programs give the same registers, flags and memory as on Unicorn's ARMv4T. */
#include "tests/isa/random_code.h"
#include "tests/isa/rig.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <unicorn/unicorn.h>

/* Each program lies after the last, since Unicorn keeps what it has translated. */
enum { FIRST_PROGRAM = 0x100000, MAPPED_BYTES = 0x800000, SINGLES = 3000, RUNS = 2000 };
enum { DATA_START = RANDOM_DATA - RANDOM_REACH, DATA_BYTES = 2 * RANDOM_REACH };

typedef struct Pair {
    const RandomSet *set;
    Rig *rig;
    uc_engine *unicorn;
    RandomCode code;
    uint32_t address;
    uint32_t before[17]; /* r0 to r15, and the CPSR */
    uint8_t data[DATA_BYTES];
} Pair;

static int unicorn_register(int number)
{
    static const int named[] = {UC_ARM_REG_SP, UC_ARM_REG_LR, UC_ARM_REG_PC, UC_ARM_REG_CPSR};
    return number < CPU_SP ? UC_ARM_REG_R0 + number : named[number - CPU_SP];
}

static void write_both(Pair *pair, uint32_t address, const void *bytes, uint32_t size)
{
    if (!memory_write(&pair->rig->memory, address, bytes, size) ||
        uc_mem_write(pair->unicorn, address, bytes, size) != UC_ERR_OK)
        ck_abort_msg("no memory at %#x", address);
}

static void open_pair(Pair *pair, const RandomSet *set, const char *changes, uint64_t seed)
{
    *pair =
        (Pair){.set = set, .rig = rig_open("lparm", changes), .code.seed = seed, .address = FIRST_PROGRAM};
    ck_assert_int_eq(uc_open(UC_ARCH_ARM, UC_MODE_ARM, &pair->unicorn), UC_ERR_OK);
    ck_assert_int_eq(uc_ctl_set_cpu_model(pair->unicorn, UC_CPU_ARM_TI925T), UC_ERR_OK);
    ck_assert_int_eq(uc_mem_map(pair->unicorn, 0, MAPPED_BYTES, UC_PROT_ALL), UC_ERR_OK);
    for (uint32_t at = 0; at < DATA_BYTES; at += 4)
        memcpy(pair->data + at, &(uint32_t){random_operand(&pair->code)}, 4);
    write_both(pair, DATA_START, pair->data, DATA_BYTES);
}

static void close_pair(Pair *pair)
{
    uc_close(pair->unicorn);
    rig_close(pair->rig);
}

static void disagree(const Pair *pair, const char *what, uint32_t which, uint32_t ours, uint32_t theirs)
{
    for (int i = 0; i <= 16; i++)
        fprintf(stderr, "r%d=%#x ", i, pair->before[i]);
    for (uint32_t at = 0; at < pair->code.size; at += pair->set->width) {
        uint32_t instruction = 0;
        memcpy(&instruction, pair->code.bytes + at, pair->set->width);
        fprintf(stderr, "%0*x ", 2 * (int)pair->set->width, instruction);
    }
    fputc('\n', stderr);
    ck_abort_msg("%s %#x is %#x, where Unicorn has %#x. The program is printed above; r16 is the CPSR", what,
                 which, ours, theirs);
}

static void set_registers(Pair *pair, bool thumb)
{
    uint32_t *values = pair->before;
    for (int i = 0; i < CPU_PC; i++)
        values[i] = i == CPU_SP ? RANDOM_DATA : random_operand(&pair->code);
    values[CPU_PC] = pair->address;
    values[16] = random_below(&pair->code, 16) << PSR_FLAGS_SHIFT | MODE_SYSTEM | (thumb ? PSR_THUMB : 0);
    cpu_set_cpsr(pair->rig->state, values[16]);
    memcpy(pair->rig->state->r, values, 16 * sizeof *values);
    for (int i = 16; i >= 0; i--)
        uc_reg_write(pair->unicorn, unicorn_register(i), &values[i]);
}

static void compare(Pair *pair)
{
    for (int i = 0; i <= 16; i++) {
        uint32_t ours = i < 16 ? pair->rig->state->r[i] : cpu_cpsr(pair->rig->state), theirs = 0;
        uc_reg_read(pair->unicorn, unicorn_register(i), &theirs);
        if (ours != theirs)
            disagree(pair, "register", (uint32_t)i, ours, theirs);
    }
    const uint8_t *ours = pair->rig->memory.ram.bytes + DATA_START;
    uc_mem_read(pair->unicorn, DATA_START, pair->data, DATA_BYTES);
    if (memcmp(ours, pair->data, DATA_BYTES) == 0)
        return;
    for (uint32_t at = 0; at < DATA_BYTES; at++)
        if (ours[at] != pair->data[at])
            disagree(pair, "the byte at", DATA_START + at, ours[at], pair->data[at]);
}

/* Runs the program that has been drawn, and clears it. */
static void run_both(Pair *pair)
{
    bool thumb = pair->set == &random_thumb;
    uint32_t end = random_emit(&pair->code, thumb ? RIG_THUMB_TRAP : RIG_ARM_TRAP, pair->set->width);
    write_both(pair, pair->address, pair->code.bytes, pair->code.size);
    set_registers(pair, thumb);
    uc_err status = uc_emu_start(pair->unicorn, pair->address | thumb, pair->address + end, 0, 0);
    if (status != UC_ERR_OK)
        disagree(pair, uc_strerror(status), pair->address, 0, 0);
    rig_run(pair->rig);
    compare(pair);
    pair->address += pair->code.size;
    pair->code.size = 0;
}

static void check_class(const RandomSet *set, int class)
{
    static Pair pair;
    open_pair(&pair, set, "", (uint64_t) class + 1);
    for (int i = 0; i < SINGLES; i++) {
        set->classes[class].add(&pair.code);
        run_both(&pair);
    }
    close_pair(&pair);
}

TEST_EACH(each_class_of_arm_instruction_agrees_with_unicorn, RANDOM_CLASSES)
{
    check_class(&random_arm, _i);
}

TEST_EACH(each_class_of_thumb_instruction_agrees_with_unicorn, RANDOM_CLASSES)
{
    check_class(&random_thumb, _i);
}

/* The cache and the slices decide which of the core's paths an instruction takes. */
static const struct {
    const char *changes;
    uint64_t slice;
} conditions[] = {
    {"", 0},
    {"", 3},
    {"cache.size=128 cache.ways=2 cache.line=16", 0},
    {"cache.size=1KiB cache.ways=4 cache.replacement=lru", 0},
    {"cache.size=0", 0},
};

TEST_EACH(runs_of_arm_and_of_thumb_instructions_agree_with_unicorn, 2 * LENGTH_OF(conditions))
{
    static Pair pair;
    open_pair(&pair, _i % 2 ? &random_thumb : &random_arm, conditions[_i / 2].changes, 100 + (uint64_t)_i);
    pair.rig->slice = conditions[_i / 2].slice;
    for (int i = 0; i < RUNS; i++) {
        random_add_pieces(&pair.code, pair.set, 2 + random_below(&pair.code, RANDOM_MOST_PIECES - 1), true);
        run_both(&pair);
    }
    close_pair(&pair);
}
