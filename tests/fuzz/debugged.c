#include "tests/fuzz/debugged.h"

#include "tests/fuzz/harness.h"

enum { HISTORY_BYTES = 1 << 20 };

Debugger *debugged_open(void)
{
    static const RunOptions options = {.max_cycles = "4000", .quiet = true};
    static const Arguments arguments = {.words = {{"./subject.elf"}, 1}};
    Error error;
    Session *session = session_open(&options, &arguments, console_create(-1, NULL, NULL), &error);
    REQUIRE(session);
    return debugger_create(session, HISTORY_BYTES);
}

void debugged_close(Debugger *debugger)
{
    Session *session = debugger->session;
    debugger_destroy(debugger);
    session_close(session);
}
