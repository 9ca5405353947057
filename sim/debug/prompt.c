#include "sim/debug/prompt.h"

#include "sim/base/text.h"
#include "sim/debug/line_editor.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* `name` is NULL for what a person has just typed. */
static void run_line(Monitor *monitor, const char *line, const char *name, size_t number)
{
    Error error;
    interrupt_clear();
    bool good = monitor_execute(monitor, line, &error);
    monitor->quit |= (fflush(monitor->out) != 0 && !interrupt_requested()) || interrupt_is_final();
    if (good)
        return;
    if (name)
        fail_at(&error, "%s:%zu", name, number);
    text_write_lines(stderr, error.message);
    fputc('\n', stderr);
}

void prompt_run_script(Monitor *monitor, const char *name, char *text)
{
    for (size_t number = 1; text && !monitor->quit && !interrupt_requested(); number++)
        run_line(monitor, strsep(&text, "\n"), name, number);
}

/* Keeps what fits of a longer line, which is then refused. False at the end of the input. */
static bool read_plain_line(Monitor *monitor, char line[MONITOR_MAX_LINE + 1], size_t *length)
{
    int byte;
    for (*length = 0; (byte = line_editor_read_byte(monitor)) >= 0 && byte != '\n';)
        if (*length < MONITOR_MAX_LINE)
            line[(*length)++] = (char)byte;
    return byte == '\n' || (byte == INPUT_ENDED && *length > 0);
}

static void run_pipe(Monitor *monitor)
{
    char line[MONITOR_MAX_LINE + 1];
    size_t length;
    for (size_t number = 1; !monitor->quit && read_plain_line(monitor, line, &length); number++) {
        Error error;
        char *text = text_decode("standard input", line, length, &error);
        if (!text) {
            fprintf(stderr, "%s\n", error.message);
            return;
        }
        for (char *rest = text; rest && !monitor->quit;) /* a lone CR ends a line too */
            run_line(monitor, strsep(&rest, "\n"), "<stdin>", number);
        free(text);
        interrupt_clear();
    }
}

static void run_terminal(Monitor *monitor, LineEditor *editor)
{
    for (const char *line; !monitor->quit && (line = line_editor_read(editor));)
        run_line(monitor, line[strspn(line, " \t\n")] ? line : monitor->repeat, NULL, 0);
}

void prompt_run(Monitor *monitor)
{
    interrupt_clear();
    fflush(monitor->out);
    LineEditor *editor = isatty(STDIN_FILENO) && !monitor->quit ? line_editor_create(monitor) : NULL;
    if (!editor) {
        run_pipe(monitor);
        return;
    }
    run_terminal(monitor, editor);
    line_editor_destroy(editor);
}
