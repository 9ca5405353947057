/* stopwatch FILE COMMAND...: runs the command, and writes its wall-clock seconds, its processor seconds and
 * its peak memory in bytes to FILE. time(1) counts in hundredths, which is too coarse for a start-up. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { STATUS_NOT_RUN = 127, STATUS_SIGNALLED = 128 };

static double now_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static int fail(const char *what)
{
    perror(what);
    return STATUS_NOT_RUN;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: stopwatch FILE COMMAND...\n", stderr);
        return STATUS_NOT_RUN;
    }

    double start = now_seconds();
    pid_t child = fork();
    if (child == 0) {
        execvp(argv[2], argv + 2);
        _exit(fail(argv[2]));
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0)
        return fail(argv[2]);
    double wall = now_seconds() - start, processor = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);

    FILE *file = fopen(argv[1], "w");
    if (!file)
        return fail(argv[1]);
    fprintf(file, "%.6f %.6f %ld\n", wall, processor, usage.ru_maxrss * 1024);
    if (fclose(file))
        return fail(argv[1]);
    return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
}
