#include "tests/rtos/runs.h"

#include <stdlib.h>

Outcome run_scenario(const char *guest, const char *scenario, const char *options)
{
    return shell(
        "lparm run --quiet --max-cycles 500M --stats stats.json %s \"$BUILD/tests/rtos/%s.elf\" -- %s",
        options, guest, scenario);
}

json_t *run_taskset(const char *csv, const char *options)
{
    write_file("tasks.csv", csv);
    shell_ok("lparm run taskset --tasks tasks.csv --quiet --stats stats.json --frames frames.csv %s",
             options);
    return read_json("stats.json");
}

json_t *thread_stats(json_t *stats, const char *name)
{
    json_t *rows = json_at(stats, "threads");
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (strcmp(string_at(json_array_get(rows, i), "name"), name) == 0)
            return json_array_get(rows, i);
    ck_abort_msg("no thread is named %s", name);
}

FrameRow frame_row(const char *thread, unsigned number)
{
    const char *key = formatted("\n%s,%u", thread, number);
    char *at = strstr(read_file("frames.csv", NULL), formatted("%s,", key));
    ck_assert_msg(at, "%s has no frame %u", thread, number);
    at += strlen(key);
    double cells[5];
    for (size_t i = 0; i < LENGTH_OF(cells); i++)
        cells[i] = strtod(at + 1, &at);
    return (FrameRow){cells[0], cells[1], cells[2], cells[3], cells[4]};
}

int extract_example(const char *page, const char *path)
{
    Outcome lines =
        shell_ok("sed -n '/^```c$/,${/^```$/q;/^```c$/!p}' \"$ROOT/docs/%s\" | tee %s | wc -l", page, path);
    return (int)strtol(lines.out, NULL, 10);
}
