/* The running kernel: threads, waiting, misuse and newlib. */
#include "tests/rtos/runs.h"

static const struct {
    const char *guest, *scenario, *options, *output;
} outputs[] = {
    {"scheduling", "deadline_order", "", "2 3 5 9 "},
    {"scheduling", "preemption", "--policy max", "2 long "},
    {"scheduling", "priority_order", "", "urgent main same deadline "},
    {"scheduling", "high_priority_load", "", "high 10 "},
    {"scheduling", "event_goes_on_at_a_rate", "", "40 MHz then 10 MHz"},
    {"scheduling", "event_goes_on_at_a_rate", "--policy steady", "40 MHz then 10 MHz"},
    {"scheduling", "clock_wraps", "", "25 25 "},
    {"scheduling", "clock_wraps", "--policy steady", "25 25 "},
    {"scheduling", "main_has_frames", "", "30"},
    {"waiting", "semaphore_order", "", "high middle low "},
    {"waiting", "timeouts", "--policy max", "no@0 no@10 yes@30 yes@30 no@70 "},
    /* The holder's 10 ms and the hog's 2 ms before the urgent thread starts, not the hog's 100 ms. */
    {"waiting", "inversion", "--policy max", "urgent@12 hog holder "},
    {"waiting", "chained_inversion", "--policy max", "urgent@12 hog between holder "},
    {"waiting", "fifo_between_threads", "", "20000 bytes, 0 wrong"},
    {"waiting", "fifo_from_a_handler", "--policy max", "20000 bytes, 0 wrong"},
    {"waiting", "alarm_just_before_sleep", "--policy max", "prompt "},
    {"waiting", "threads_are_reused", "", "2000"},
    {"waiting", "main_ends_first", "", "last "},
    {"library", "allocating", "--policy max", "0 0 0 "},
    {"library", "own_errno", "--policy max", "cba"},
    {"library", "heap_runs_out", "", "63 ENOMEM"},
    {"library", "own_errno", "--policy max --set core.isa=armv4", "cba"},
};

TEST_EACH(a_scenario_prints_what_the_rules_foretell, LENGTH_OF(outputs))
{
    Outcome run = run_scenario(outputs[_i].guest, outputs[_i].scenario, outputs[_i].options);
    ck_assert_msg(run.status == 0, "%s: %s", outputs[_i].scenario, run.err);
    ck_assert_str_eq(run.out, outputs[_i].output);
}

TEST(two_threads_of_10_mhz_share_a_processor_at_20_mhz)
{
    const char *out = run_scenario("scheduling", "equal_rates", "").out;
    assert_contains(out, "a 20 10\n");
    assert_contains(out, "b 20 10\n");
}

TEST(rate_based_threads_share_in_proportion)
{
    const char *out = run_scenario("scheduling", "unequal_rates", "").out;
    assert_contains(out, "a 40 10\n");
    assert_contains(out, "b 40 30\n");
}

TEST(a_rate_based_thread_and_frames_each_get_their_part)
{
    assert_contains(run_scenario("scheduling", "rate_beside_frames", "").out, " 20\n");
    json_t *stats = read_json("stats.json");
    ck_assert_double_eq(number_at(stats, "frames.failed"), 0);
    ck_assert_double_eq_tol(number_at(stats, "cycles.total") / number_at(stats, "time_s.total"), 40e6, 2e6);
}

TEST(a_thread_between_frames_gets_only_spare_time)
{
    run_scenario("scheduling", "chore_beside_frames", "--policy fixed:25MHz");
    json_t *stats = read_json("stats.json");
    ck_assert_double_eq(number_at(stats, "frames.late"), 0);
    ck_assert_double_eq_tol(number_at(thread_stats(stats, "chore"), "cycles"), 5e6, 0.3e6);
}

/* At 10 MHz, 500,000 cycles fit before the deadline. The other 4,000,000 take 100 ms at 40 MHz. */
TEST(a_frame_that_goes_on_at_a_rate_is_late_but_does_not_fail)
{
    run_scenario("scheduling", "event_goes_on_at_a_rate", "--frames frames.csv");
    json_t *stats = read_json("stats.json");
    ck_assert_double_eq(number_at(stats, "frames.late"), 1);
    ck_assert_double_eq(number_at(stats, "frames.failed"), 0);
    ck_assert_double_eq_tol(frame_row("event", 0).finish_s, 0.150, 0.002);
}

TEST(lines_that_threads_print_stay_whole)
{
    const char *out = run_scenario("library", "printing", "--policy max").out;
    size_t bytes = 0;
    for (const char *name = "abc"; *name; name++) {
        for (unsigned turn = 0; turn < 300; turn++) {
            const char *line = formatted("%c %u %.3f the quick brown fox\n", *name, turn, turn / 8.0);
            assert_contains(out, line);
            bytes += strlen(line) + strlen("and the lazy dog\n");
        }
    }
    ck_assert_uint_eq(strlen(out), bytes);
    ck_assert_msg(strstr(out, "\na 1 ") < strstr(out, "\nc 299 "), "the threads did not overlap");
}

static const struct {
    const char *scenario, *message;
} faults[] = {
    {"endless_recursion", "stack overflow in thread 'digger'"},
    {"overflow_and_return", "stack overflow in thread 'digger'"},
    {"wild_store", "wild_store"},
    {"wild_store", "0x70000000"},
    {"null_call", "thread 'main' jumped to address 0"},
    {"nobody_posts", "deadlock: nothing is left that could wake 'main', 'hopeful'"},
    {"crossed_mutexes", "deadlock: threads 'main' and 'other'"},
    {"exit_with_mutex", "thread 'keeper' ended while it held a mutex"},
    {"foreign_unlock", "thread 'main' unlocked a mutex that it does not hold"},
    {"handler_waits", "an interrupt handler called a function that is for threads only"},
    {"relative_deadline", "deadline is not after its start"},
    {"no_rate", "thread 'idler' is rate-based"},
    {"joined_twice", "already joined"},
    {"too_many_threads", "no room for thread 'crowd'"},
    {"huge_stack", "no room for the stack of thread 'greedy'"},
};

/* A policy that samples keeps an alarm set, which must not hide a deadlock. */
TEST_EACH(a_mistake_stops_the_run_and_is_named, 2 * LENGTH_OF(faults))
{
    Outcome run = run_scenario("misuse", faults[_i / 2].scenario, _i % 2 ? "--policy past" : "");
    ck_assert_int_eq(run.status, 126);
    assert_contains(run.err, faults[_i / 2].message);
}

TEST(a_mistake_in_a_system_call_is_traced_to_its_caller)
{
    const char *callers = strstr(run_scenario("misuse", "relative_deadline", "").err, "called from");
    ck_assert_ptr_nonnull(callers);
    assert_contains(callers, "in lparm_frame_begin");
    assert_contains(callers, "scenario.c:");
}
