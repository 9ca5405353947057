/* Stock programs just run, and the devices serve real firmware. */
#include "tests/support/test.h"

static const char hello[] = "#include <stdio.h>\n"
                            "int counter = 40;\n"
                            "int main(void) { printf(\"hello %d\\n\", counter + 2); return 42; }\n";

static const char *const builds[] = {
    "--specs=rdimon.specs",
    "--specs=rdimon.specs -mcpu=arm8 -O2",
    "--specs=rdimon.specs --specs=nano.specs -Os -s",
    "--specs=rdimon.specs -mthumb -march=armv4t",
    "--specs=rdimon.specs -Wl,-Ttext-segment=0x80000000",
    /* picolibc keeps its data in flash, and copies it to RAM in another window. */
    "--specs=picolibc.specs --oslib=semihost --crt0=hosted",
    "--specs=picolibc.specs --oslib=semihost --crt0=semihost -mthumb",
};

TEST_EACH(stock_c_programs_print_and_exit, LENGTH_OF(builds))
{
    write_file("hello.c", hello);
    shell_ok("arm-none-eabi-gcc %s hello.c -o hello.elf", builds[_i]);
    Outcome run = shell("lparm run hello.elf --quiet --max-cycles 10M");
    ck_assert_str_eq(run.err, "");
    ck_assert_str_eq(run.out, "hello 42\n");
    ck_assert_int_eq(run.status, 42);
}

TEST(cpp_has_constructors_and_exceptions)
{
    write_file("a.cc", "#include <cstdio>\n#include <vector>\n#include <stdexcept>\n"
                       "static std::vector<int> three(3, 7);\n"
                       "int main() { try { return three.at(3); }\n"
                       "  catch (const std::out_of_range &) { std::printf(\"%d\\n\", three[2]); } }\n");
    shell_ok("arm-none-eabi-g++ --specs=rdimon.specs -Wl,--gc-sections a.cc -o a.elf");
    ck_assert_str_eq(shell_ok("lparm run a.elf").out, "7\n");
}

#define EXIT_WITH_R4 "ldr r3, =0x20026; push {r3, r4}; mov r1, sp; mov r0, #0x20; svc 0x123456\n"

TEST(the_uart_carries_standard_input_and_output)
{
    build_assembly_guest("echo.elf",
                         "ldr r5, =LPARM_UART_DATA; ldr r6, =LPARM_IRQ_PENDING; ldr r7, =LPARM_SLEEP\n"
                         "mov r0, #2; str r0, [r6, #4]; mov r1, #1; str r1, [r5, #8]; mov r4, #0\n"
                         "1: str r0, [r7]; str r0, [r6, #12]; ldr r1, [r5]; cmn r1, #1; beq 2f\n"
                         "eor r1, #0x20; strb r1, [r5]; add r4, #1; b 1b\n"
                         "2:" EXIT_WITH_R4);
    Outcome run = shell("printf abC | lparm run echo.elf --stats s.json");
    ck_assert_str_eq(run.out, "ABc");
    ck_assert_int_eq(run.status, 3);
    ck_assert_double_gt(number_at(read_json("s.json"), "time_s.sleep"), 3 * 86e-6);
}

/* Both lines are raised while masked. FIQ must come first, and each handler adds a digit to r4. */
TEST(fiq_comes_before_irq_through_vectors_written_at_run_time)
{
    build_assembly_guest("two.elf",
                         "ldr r0, =0xE59FF018; mov r1, #0x18; str r0, [r1]; str r0, [r1, #4]\n"
                         "adr r2, irq; adr r3, fiq; str r2, [r1, #32]; str r3, [r1, #36]\n"
                         "ldr r6, =LPARM_IRQ_PENDING; mov r0, #0x30; str r0, [r6, #4]\n"
                         "mov r1, #0x20; str r1, [r6, #8]; str r0, [r6, #16]; mov r4, #0\n"
                         "msr cpsr_c, #0x13\n" EXIT_WITH_R4 "irq: mov r0, #0x10; mov r1, #2; b 1f\n"
                         "fiq: mov r0, #0x20; mov r1, #1\n"
                         "1: str r0, [r6, #12]; add r4, r4, r4, lsl #2; add r4, r1, r4, lsl #1\n"
                         "subs pc, lr, #4");
    ck_assert_int_eq(shell("lparm run two.elf").status, 12);
}

/* Between the two reads: the first's own cycle, the store (4 + 1), waking (1), the second's bus cycles (4).
 */
TEST(waking_takes_one_cycle_and_sleep_takes_none)
{
    build_assembly_guest("nap.elf",
                         "ldr r5, =LPARM_TIME_LOW; ldr r6, =LPARM_IRQ_PENDING; ldr r7, =LPARM_SLEEP\n"
                         "ldr r8, =LPARM_CYCLES_LOW; mov r0, #1; str r0, [r6, #4]\n"
                         "str r0, [r5, #12]; .balign 32\n"
                         "str r0, [r6, #12]; str r0, [r5, #12]\n"
                         "ldr r1, [r8]; str r0, [r7]; ldr r2, [r8]; sub r4, r2, r1\n" EXIT_WITH_R4);
    ck_assert_int_eq(shell("lparm run nap.elf --stats s.json").status, 11);
    ck_assert_double_eq_tol(number_at(read_json("s.json"), "time_s.total"), 4.294967296, 1e-5);
}
