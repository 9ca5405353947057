#include "sim/base/suggest.h"
#include "sim/cli/command.h"

#include <string.h>

#pragma weak command_run
#pragma weak command_debug
#pragma weak command_profile
#pragma weak command_compare
#pragma weak command_paper
#pragma weak command_sweep
#pragma weak command_cc

static const Command *const commands[] = {
    &command_run,   &command_debug, &command_profile, &command_compare,
    &command_paper, &command_sweep, &command_cc,      &command_machine,
};

const Command *command_at(size_t index)
{
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++)
        if (commands[i] && index-- == 0)
            return commands[i];
    return NULL;
}

const Command *command_find(const char *name, Error *error)
{
    Suggestion nearest = {.word = name};
    for (size_t i = 0; command_at(i); i++) {
        if (strcmp(command_at(i)->name, name) == 0)
            return command_at(i);
        suggest_offer(&nearest, command_at(i)->name);
    }
    suggest_offer(&nearest, "help");
    suggest_offer(&nearest, "--help");
    suggest_offer(&nearest, "--version");
    if (strpbrk(name, "./"))
        fail(error, "'%s' is not a command. Did you mean 'lparm run %s'?", name, name);
    else
        fail(error, "unknown command '%.80s'.%s", name,
             nearest.hint[0] ? nearest.hint : " 'lparm --help' lists them.");
    return NULL;
}
