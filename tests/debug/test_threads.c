#include "tests/debug/debugging.h"

#include <stdlib.h>

#define TASKSET "taskset --tasks tasks.csv"

TEST(each_late_frame_stops_the_run_once)
{
    write_tasks();
    shell_ok("lparm run " TASKSET " --stats plain.json");
    double late = number_at(read_json("plain.json"), "frames.late");
    ck_assert_double_gt(late, 0);
    const char *out = debug("catch deadline\nignore 1 1000\nrun\nbreakpoints\n", TASKSET).out;
    assert_contains(out, formatted(" %.0f  deadline\n", late));
}

TEST(two_commands_lead_from_a_late_frame_to_its_beginning)
{
    write_tasks();
    shell_ok("lparm run " TASKSET " --frames frames.csv");
    long number =
        strtol(shell_ok("awk -F, '$1 == \"left\" && $8 == 1 { print $2; exit }' frames.csv").out, NULL, 10);
    const char *missed = formatted("frame %ld of left missed", number),
               *begins = formatted("frame %ld of left begins", number);
    assert_in_order(debug("catch deadline left\nrun\ncatch frame left\nreverse-continue\n", TASKSET).out,
                    missed, begins);
    assert_in_order(debug("catch deadline left\nrun\nreverse-frame\ncontinue\n", TASKSET).out, missed, begins,
                    missed);
}

TEST(threads_have_states_deadlines_estimates_and_backtraces)
{
    write_file("tasks.csv", "name,period,cycles,frames\nleft,40ms,800000,2\nright,100ms,1500000,2\n");
    const char *out = debug("continue 10ms\nthreads\nthread right\nbt\n", TASKSET).out;
    assert_in_order(out, "main", "blocked", "left", "running", "in 3", "800,000", "right", "ready", "in 9",
                    "1,500,000", "right (ready)", "run_task");
}

TEST(a_backtrace_in_a_handler_goes_on_into_the_thread)
{
    write_tasks();
    assert_in_order(debug("continue 10ms\nbreak kernel_interrupt\ncontinue\nbt\n", TASKSET).out, "#0 ",
                    "kernel_irq_entry", "<IRQ>", "run_task");
}

TEST(next_stays_in_its_thread_while_others_run)
{
    write_tasks();
    const char *out = debug("break lparm_frame_begin if $time_ns > 50000000\nrun\ndelete\nfinish\nprint "
                            "$thread\nnext 20\nprint $thread\n"
                            "reverse-next 20\nprint $thread\n",
                            TASKSET)
                          .out;
    const char *first = strstr(out, "$thread = ");
    ck_assert_ptr_nonnull(first);
    ck_assert_uint_eq(count_of(out, formatted("%.*s", (int)strcspn(first, "\n") + 1, first)), 3);
    ck_assert_uint_eq(count_of(out, "run_task ("), 3);
}

TEST(the_console_works_beside_the_window)
{
    setenv("SDL_VIDEODRIVER", "dummy", 1);
    setenv("SDL_AUDIODRIVER", "dummy", 1);
    const char *commands = "continue 100ms\nprint $energy_pj\ncatch "
                           "frame\nreverse-continue\ndelete\ncontinue 50ms\nprint $energy_pj\n";
    Outcome with_window = debug(commands, "--window mpeg");
    assert_contains(with_window.out, "begins");
    ck_assert_str_eq(with_window.out, debug(commands, "mpeg").out);
}
