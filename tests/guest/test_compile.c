/* lparm cc, --policy FILE.c, and the examples in the docs. */
#include "tests/rtos/runs.h"

#define TASKS "name,period,cycles,frames\nvideo,40ms,1000000 1400000,20\n"

TEST(the_tutorials_application_builds_and_runs)
{
    ck_assert_int_le(extract_example("tutorial.md", "sensor.c"), 30);
    ck_assert_str_eq(shell_ok("lparm cc -Wall -Wextra sensor.c -o sensor.elf").err, "");
    Outcome run = shell_ok("lparm run sensor.elf --stats scaled.json");
    assert_contains(shell_ok("cat \"$ROOT/docs/tutorial.md\"").out, run.out);
    assert_contains(run.out, "checksum");
    shell_ok("lparm run sensor.elf --policy max --stats full.json");
    json_t *scaled = read_json("scaled.json");
    ck_assert(number_at(scaled, "frames.total") == 50 && number_at(scaled, "frames.failed") == 0);
    ck_assert_double_lt(number_at(scaled, "energy_j.total"),
                        number_at(read_json("full.json"), "energy_j.total") / 4);
}

TEST(the_example_policy_runs_a_bundled_workload_and_leaves_no_file)
{
    ck_assert_int_le(extract_example("policies.md", "mean.c"), 20);
    json_t *full = run_taskset(TASKS, "--policy max");
    ck_assert_str_eq(
        shell_ok("mkdir tmp; TMPDIR=tmp lparm run taskset --tasks tasks.csv --policy mean.c --quiet "
                 "--stats own.json; rmdir tmp")
            .err,
        "");
    json_t *own = read_json("own.json");
    ck_assert_double_eq(number_at(own, "frames.failed"), 0);
    ck_assert_double_lt(number_at(own, "energy_j.total"), number_at(full, "energy_j.total") / 4);
    shell_ok("lparm run audio --policy mean.c");
}

TEST(a_copy_of_a_bundled_policy_works_as_ones_own)
{
    shell_ok("cp \"$ROOT/rtos/policies/ondemand.c\" 'my policy.c'");
    double bundled = number_at(run_taskset(TASKS, "--policy ondemand"), "energy_j.total");
    ck_assert_double_eq_tol(
        number_at(run_taskset(TASKS, "--policy 'my policy.c'"), "energy_j.total") / bundled, 1, 0.01);
}

static const struct {
    const char *source, *message;
    int status;
} bad_policies[] = {
    {"int choose(void) { return speed; }", "bad.c:1:27: error:", 125},
    {"int something_else;", "lparm_policy", 125},
    {"#include <lparm/policy.h>\nconst LparmPolicy lparm_policy = {0};", "has no `choose` function", 126},
    {"#include <lparm/policy.h>\nstatic uint32_t choose(LparmSystem *s) { s->wake_ns = LPARM_MS; return 0; "
     "}\n"
     "const LparmPolicy lparm_policy = {.choose = choose};",
     "wake_ns", 126},
};

TEST_EACH(a_bad_policy_gets_a_message, LENGTH_OF(bad_policies))
{
    write_file("tasks.csv", TASKS);
    write_file("bad.c", bad_policies[_i].source);
    Outcome run = shell("lparm run taskset --tasks tasks.csv --policy bad.c");
    ck_assert_int_eq(run.status, bad_policies[_i].status);
    assert_contains(run.err, bad_policies[_i].message);
}

TEST(a_policy_linked_into_a_program_is_chosen_as_custom)
{
    write_file(
        "app.c",
        "#include <lparm/registers.h>\nint main(void) { return LPARM_REGISTER(LPARM_SPEED_TARGET) / 1000; }");
    write_file("own.c",
               "#include <lparm/policy.h>\n"
               "static uint32_t choose(LparmSystem *s) { return lparm_setting(\"policy.custom_a\"); }\n"
               "const LparmPolicy lparm_policy = {.choose = choose};");
    shell_ok("lparm cc app.c own.c -o with.elf && lparm cc app.c -o without.elf");
    ck_assert_int_eq(shell("lparm run with.elf --policy custom --set policy.custom_a=37000").status, 37);
    ck_assert_int_eq(shell("lparm run with.elf --policy max").status, 100);
    assert_contains(shell("lparm run with.elf").err, "add --policy custom");
    assert_lacks(shell("lparm run with.elf --policy lparm").err, "--policy");
    assert_lacks(shell("lparm run without.elf").err, "--policy");
    assert_contains(shell("lparm run without.elf --policy custom").err, "has no policy 'custom'");
    ck_assert_int_eq(shell("lparm run audio --policy custom").status, 125);
}

static const char *const flags[] = {"",       "-mthumb",        "-O0",
                                    "--bare", "--bare -mthumb", "--bare --specs=nano.specs -u _printf_float"};

TEST_EACH(a_program_gets_its_flags_arguments_constructors_and_exit_status, LENGTH_OF(flags))
{
    write_file("app.c", "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
                        "__attribute__((constructor)) static void first(void) { printf(\"first \"); }\n"
                        "static void last(void) { printf(\"last\"); }\n"
                        "int main(int count, char **words) {\n"
                        "    atexit(last);\n"
                        "    printf(\"%d [%s] %.2f \", count, words[2], sqrt(atof(words[1])));\n"
                        "    return ANSWER;\n}\n");
    shell_ok("lparm cc %s -DANSWER=42 -c app.c && lparm cc app.o %s -o app.elf", flags[_i], flags[_i]);
    Outcome run = shell("lparm run app.elf -- 2 'two words'");
    ck_assert_str_eq(run.out, "first 3 [two words] 1.41 last");
    ck_assert_int_eq(run.status, 42);
    ck_assert_int_eq(strstr(run.err, "voltage scheduler") == NULL, strstr(flags[_i], "--bare") != NULL);
}

TEST_EACH(a_cpp_source_brings_its_library, 2)
{
    write_file("app.cpp",
               "#include <iostream>\nint main() { try { throw 3; } catch (int x) { std::cout << x; } }");
    ck_assert_str_eq(shell_ok("lparm cc %s app.cpp -o app.elf && lparm run app.elf", _i ? "--bare" : "").out,
                     "3");
}

TEST(thumb_threads_are_preempted_and_resumed)
{
    extract_example("tutorial.md", "sensor.c");
    shell_ok("lparm cc sensor.c -o arm.elf && lparm cc -mthumb sensor.c -o thumb.elf");
    ck_assert_str_eq(shell_ok("lparm run thumb.elf --policy schedutil").out,
                     shell_ok("lparm run arm.elf").out);
}

TEST(a_missing_compiler_is_named_with_its_package)
{
    Outcome run = shell("PATH=/nowhere \"$BUILD/lparm\" cc app.c");
    ck_assert_int_eq(run.status, 125);
    assert_contains(run.err, "apt install gcc-arm-none-eabi");
}
