/* What every command does alike: help, misspellings, locales, and outputs that fail. */
#include "sim/cli/command.h"
#include "tests/support/test.h"

TEST(the_help_lists_every_command_and_each_has_its_own)
{
    const char *overview = shell_ok("lparm --help").out;
    for (size_t i = 0; command_at(i); i++) {
        const char *name = command_at(i)->name, *help = shell_ok("lparm help %s", name).out;
        assert_contains(overview, formatted("\n  %s ", name));
        assert_contains(help, formatted("Usage: lparm %s ", name));
        ck_assert_str_eq(shell_ok("lparm %s --help", name).out, help);
    }
    ck_assert_str_eq(shell_ok("lparm --version").out, "lparm " LPARM_VERSION "\n");
}

static const char *const slips[][2] = {
    {"", "Usage: lparm COMMAND"},
    {"rnu", "Did you mean 'run'?"},
    {"help swep", "Did you mean 'sweep'?"},
    {"--verison", "Did you mean '--version'?"},
    {"prog.elf", "Did you mean 'lparm run prog.elf'?"},
    {"run", "an argument is missing"},
    {"run prog.elf word", "The guest's own arguments go after --"},
    {"machine -- word", "'word' is one argument too many"},
    {"run mpge", "Did you mean 'mpeg'?"},
    {"run mpeg --max-cylces 1", "Did you mean '--max-cycles'?"},
    {"debug mpeg --set cahce.size=0", "Did you mean 'cache.size'?"},
    {"profile mpeg --hmtl a", "Did you mean '--html'?"},
    {"paper --uot a", "Did you mean '--out'?"},
    {"\"$(printf 'a\\033b')\"", "'a\\x1Bb'"},
};

TEST_EACH(bad_usage_gets_a_hint_and_status_125, LENGTH_OF(slips))
{
    Outcome outcome = shell("lparm %s", slips[_i][0]);
    assert_contains(outcome.err, slips[_i][1]);
    ck_assert_int_eq(outcome.status, 125);
    ck_assert_str_eq(outcome.out, "");
}

/* It leaves the file "ran". */
static void build_greeter(void)
{
    build_c_guest(
        "greet.elf",
        "#include <stdio.h>\nint main(void) { fclose(fopen(\"ran\", \"w\")); return puts(\"hello\") < 0; }",
        "");
}

static const char *const printers[] = {
    "--help",
    "--version",
    "machine",
    "run greet.elf",
    "profile greet.elf",
    "debug greet.elf <script",
    "compare a.json a.json",
    "sweep greet.elf --vary speed=20MHz",
    "sweep greet.elf --vary speed=20MHz --print-jobs",
};

TEST(a_full_disk_or_a_closed_pipe_fails_every_command)
{
    build_greeter();
    write_file("script", "continue\n");
    shell_ok("lparm profile greet.elf --json a.json && mkfifo pipe");
    /* The pipe's only reader is closed before the command starts. */
    static const char *const sinks[] = {">/dev/full", "3<>pipe >pipe 3<&-", ">&-"};
    for (size_t i = 0; i < LENGTH_OF(printers) * LENGTH_OF(sinks); i++) {
        const char *command =
            formatted("lparm %s %s", printers[i / LENGTH_OF(sinks)], sinks[i % LENGTH_OF(sinks)]);
        Outcome outcome = shell("%s", command);
        ck_assert_msg(outcome.status == 125 && strstr(outcome.err, "cannot write"), "status %d from %s: %s",
                      outcome.status, command, outcome.err);
    }
}

static const char *const writers[] = {
    "run greet.elf --stats",
    "run greet.elf --frames",
    "run greet.elf --trace-instructions",
    "debug greet.elf <script --stats",
    "profile greet.elf --stats",
    "profile greet.elf --json",
    "profile greet.elf --html",
    "profile greet.elf --callgrind",
    "profile greet.elf --folded",
    "profile greet.elf --trace",
    "profile greet.elf --csv",
    "profile greet.elf --text",
    "run audio --max-time 0.2s --audio-out",
    "run gui --max-time 0.1s --screenshot",
};

TEST(an_output_that_cannot_be_written_is_reported_before_the_run)
{
    build_greeter();
    write_file("script", "continue\n");
    for (size_t i = 0; i < LENGTH_OF(writers); i++) {
        Outcome outcome = shell("lparm %s absent/file", writers[i]);
        ck_assert_msg(outcome.status == 125, "status %d from %s", outcome.status, writers[i]);
        assert_contains(outcome.err, "cannot write absent/file");
        assert_lacks(outcome.err, "instructions");
        shell_ok("test ! -e ran");
    }
    assert_contains(shell("lparm paper --out greet.elf/report").err,
                    "cannot write in the folder greet.elf/report");
}

TEST(a_full_disk_fails_every_output_file)
{
    build_greeter();
    write_file("script", "continue\n");
    for (size_t i = 0; i < LENGTH_OF(writers); i++) {
        Outcome outcome = shell("lparm %s /dev/full", writers[i]);
        ck_assert_msg(outcome.status == 125, "status %d from %s", outcome.status, writers[i]);
        assert_contains(outcome.err, "cannot write /dev/full");
    }
}

TEST(output_is_the_same_in_a_locale_with_decimal_commas_and_a_dotless_i)
{
    build_greeter();
    write_file("script", "break main\ncontinue\nenergy\ncontinue\n");
    shell_ok("mkdir locales && localedef -i tr_TR -f ISO-8859-9 locales/tr_TR && "
             "test \"$(LOCPATH=locales LC_ALL=tr_TR env printf %%.1f 1)\" = 1,0");
    static const char commands[] =
        "lparm machine --steps --set CACHE.SIZE=8KIB --set supply.alpha=1.5; lparm run greet.elf --speed "
        "33.5MHz; "
        "lparm profile greet.elf --json a.json --folded - ; lparm compare a.json a.json; lparm debug "
        "greet.elf <script; "
        "rm -rf sweep; lparm sweep greet.elf --vary supply.alpha=1.5,2; cat sweep/*.*; lparm run absent.elf";
    static const char timeless[] = "2>&1 | sed 's/simulated in .*//'";
    shell("(export LC_ALL=C; %s) %s >plain", commands, timeless);
    shell("(export LOCPATH=\"$PWD/locales\" LC_ALL=tr_TR; %s) %s >turkish", commands, timeless);
    assert_contains(read_file("plain", NULL), "</svg>");
    shell_ok("diff plain turkish");
}
