#include "sim/base/output.h"
#include "tests/support/test.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static bool write_through_output(const char *path, const char *text, Error *error)
{
    Output output;
    if (!output_open(&output, path, error))
        return false;
    fputs(text, output.file);
    return output_commit(&output, error);
}

TEST(the_old_file_stays_until_the_new_one_is_whole)
{
    write_file("result", "old");
    Output output;
    Error error;
    ck_assert(output_open(&output, "result", &error));
    fputs("new", output.file);
    fflush(output.file);
    ck_assert_str_eq(read_file("result", NULL), "old");
    ck_assert(output_commit(&output, &error));
    output_discard(&output);
    ck_assert_str_eq(read_file("result", NULL), "new");
    ck_assert_str_eq(shell_ok("ls -A | grep -v '^.std'").out, "result\n");
}

TEST(a_killed_writer_leaves_the_old_file)
{
    write_file("result", "old");
    pid_t writer = fork();
    if (writer == 0) {
        Output output;
        Error error;
        if (output_open(&output, "result", &error) && fputs("half", output.file) >= 0 &&
            fflush(output.file) == 0)
            raise(SIGKILL);
        _exit(1);
    }
    int status = 0;
    waitpid(writer, &status, 0);
    ck_assert(WIFSIGNALED(status));
    ck_assert_str_eq(read_file("result", NULL), "old");
}

TEST(a_failed_write_is_reported_and_leaves_the_old_file)
{
    write_file("result", "old");
    Error error;
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    bool written = write_through_output("result", "more than four bytes", &error);
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert(!written);
    ck_assert_str_eq(error.message, "cannot write result: File too large");
    ck_assert_str_eq(read_file("result", NULL), "old");
    ck_assert(!write_through_output("/dev/full", "text", &error));
    assert_contains(error.message, "No space left on device");
}

static const char *const unwritable[] = {"missing/result", ".", "", "file/result", "missing/"};

TEST_EACH(a_path_that_cannot_be_written_is_refused_at_opening, LENGTH_OF(unwritable))
{
    write_file("file", "");
    Output output;
    Error error;
    ck_assert(!output_open(&output, unwritable[_i], &error));
    assert_contains(error.message, formatted("cannot write %s:", unwritable[_i]));
}

TEST(a_link_and_the_permissions_survive)
{
    shell_ok("mkdir real && echo old >real/result && chmod 640 real/result && ln -s real/result link");
    Error error;
    ck_assert(write_through_output("link", "new", &error));
    ck_assert_str_eq(shell_ok("test -L link && stat -c %%a real/result && cat real/result").out, "640\nnew");
}

TEST(a_folder_is_made_with_its_parents_but_not_over_a_file)
{
    Error error;
    ck_assert(output_make_folder("a/b c/d", &error));
    shell_ok("touch 'a/b c/d/file' && chmod +x 'a/b c/d/file'");
    ck_assert(!output_make_folder("a/b c/d/file", &error));
    assert_contains(error.message, "Not a directory");
}
