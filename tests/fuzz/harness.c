#include "tests/fuzz/harness.h"

#include "sim/base/text.h"

#include <sanitizer/common_interface_defs.h>
#include <stdlib.h>
#include <string.h>

/* Through the sanitizer, whose stream stays open when libFuzzer closes standard error. */
void harness_fail(const char *file, int line, const char *condition)
{
    char summary[512];
    snprintf(summary, sizeof summary, "%s:%d: this must hold: %s", file, line, condition);
    __sanitizer_report_error_summary(summary);
    abort();
}

char *harness_text(const uint8_t *data, size_t size)
{
    Error error;
    char *text = text_decode("input", data, size, &error);
    if (!text)
        harness_check_refusal(&error);
    return text;
}

void harness_check_refusal(const Error *error)
{
    REQUIRE(strstr(error->message, "input"));
}

FILE *harness_sink(void)
{
    static FILE *sink;
    if (!sink)
        sink = fopen("/dev/null", "w");
    REQUIRE(sink);
    return sink;
}

void harness_write_file(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}
