#include "tests/debug/debugging.h"

#include <poll.h>
#include <pty.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MS = 60000 };

void build_sample(const char *flags)
{
    shell_ok("cp \"$ROOT/tests/debug/guests/sample.c\" . && "
             "arm-none-eabi-gcc -g --specs=rdimon.specs %s sample.c -o guest.elf",
             flags);
}

void build_exceptions(void)
{
    shell_ok("arm-none-eabi-gcc -g -nostdlib -I\"$ROOT/devices/include\" -Wl,-Ttext=0x8000 "
             "\"$ROOT/tests/debug/guests/exceptions.S\" -o guest.elf");
}

void write_tasks(void)
{
    write_file("tasks.csv",
               "name,period,cycles,frames\nleft,40ms,800000,20\nright,100ms,1500000 2500000,8\n");
}

int sample_line(const char *mark)
{
    return (int)strtol(shell_ok("grep -n '/\\* %s \\*/' sample.c", mark).out, NULL, 10);
}

uint32_t address_of(const char *symbol)
{
    return (uint32_t)strtoul(shell_ok("arm-none-eabi-nm guest.elf | grep ' %s$'", symbol).out, NULL, 16);
}

Outcome debug(const char *commands, const char *arguments)
{
    write_file("commands", commands);
    return shell("cat commands | lparm debug --quiet %s 2>&1", arguments);
}

void assert_parts_in_order(const char *text, const char *const *parts)
{
    for (const char *rest = text; *parts; parts++) {
        const char *found = strstr(rest, *parts);
        ck_assert_msg(found, "\"%s\" is not in what remains:\n%.1500s", *parts, rest);
        rest = found + strlen(*parts);
    }
}

size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

Terminal terminal_start(const char *command)
{
    Terminal terminal;
    terminal.child = forkpty(&terminal.master, NULL, NULL, &(struct winsize){.ws_row = 50, .ws_col = 200});
    ck_assert_int_ge(terminal.child, 0);
    if (terminal.child == 0) {
        setenv("TERM", "vt100", 1);
        setenv("NO_COLOR", "1", 1);
        execl("/bin/sh", "sh", "-c", formatted("exec %s", command), NULL);
        _exit(127);
    }
    return terminal;
}

void terminal_type(Terminal terminal, const char *keys)
{
    ck_assert_int_eq(write(terminal.master, keys, strlen(keys)), strlen(keys));
}

static bool read_byte(Terminal terminal, char *byte)
{
    return poll(&(struct pollfd){terminal.master, POLLIN, 0}, 1, PATIENCE_MS) == 1 &&
           read(terminal.master, byte, 1) == 1;
}

const char *terminal_await(Terminal terminal, const char *part)
{
    char text[1 << 14] = "";
    for (size_t length = 0; !strstr(text, part); length += text[length] != 0) /* terminals pad with NULs */
        ck_assert_msg(length + 1 < sizeof text && read_byte(terminal, &text[length]),
                      "\"%s\" never came after:\n%.1500s", part, text);
    return formatted("%s", text);
}

int terminal_finish(Terminal terminal)
{
    int status;
    for (char byte; read_byte(terminal, &byte);)
        continue;
    ck_assert_int_eq(waitpid(terminal.child, &status, 0), terminal.child);
    close(terminal.master);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
