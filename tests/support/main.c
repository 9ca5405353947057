/* Gathers the tests into Check suites, and gives each test a folder to work in. */
#include "tests/support/test.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { TIMEOUT_SECONDS = 120 };

static SRunner *runner;
static char scratch[PATH_MAX];

static void enter_empty_folder(void)
{
    char folder[PATH_MAX + 16];
    snprintf(folder, sizeof folder, "%s/XXXXXX", scratch);
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

void test_register(const char *file, const TTest *test, int count)
{
    static const char *current_file = "";
    static TCase *current;
    if (!runner)
        runner = srunner_create(NULL);
    if (strcmp(file, current_file) != 0) {
        char folder[64] = "", subject[64] = "";
        sscanf(file, "tests/%63[^/]/test_%63[^.]", folder, subject);
        const char *name = formatted("%s/%s", folder, subject);
        Suite *suite = suite_create(name);
        current = tcase_create(formatted("%s", folder));
        tcase_set_timeout(current, TIMEOUT_SECONDS);
        tcase_add_checked_fixture(current, enter_empty_folder, NULL);
        suite_add_tcase(suite, current);
        srunner_add_suite(runner, suite);
        current_file = file;
    }
    _tcase_add_test(current, test, 0, 0, 0, count);
}

int main(int argc, char **argv)
{
    char root[PATH_MAX], build[PATH_MAX];
    const char *temporary = getenv("TMPDIR"), *path = getenv("PATH");
    snprintf(scratch, sizeof scratch, "%s/lparm-tests-XXXXXX", temporary ? temporary : "/tmp");
    if (argc != 2 || !realpath(argv[1], build) || !realpath(".", root) || !mkdtemp(scratch)) {
        fprintf(stderr, "usage, from the top of the source tree: %s BUILD-FOLDER\n", argv[0]);
        return 2;
    }
    setenv("ROOT", root, 1);
    setenv("BUILD", build, 1);
    setenv("PATH", formatted("%s:%s", build, path ? path : "/usr/bin:/bin"), 1);
    unsetenv("MAKEFLAGS");
    unsetenv("MAKELEVEL");

    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner), run = srunner_ntests_run(runner);
    srunner_free(runner);
    if (failed)
        printf("The tests' files are in %s\n", scratch);
    else if (system(formatted("rm -rf '%s'", scratch)) != 0)
        return 2;
    printf("%d passed, %d failed\n", run - failed, failed);
    return failed || run == 0;
}
