/* Command-line options as tables. One row gives parsing, help, completion and the man page.
 * Values stay text here; whoever uses one checks it. */
#pragma once

#include "sim/base/error.h"

#include <stddef.h>

enum { OPTION_LIST_MAX = 256 };

typedef struct OptionList {
    const char *items[OPTION_LIST_MAX];
    size_t count;
} OptionList;

typedef enum OptionKind {
    OPTION_FLAG, /* sets a bool */
    OPTION_TEXT, /* sets a const char * */
    OPTION_LIST, /* adds to an OptionList */
} OptionKind;

typedef struct Option {
    const char *name;  /* "stats" for --stats, "x" for -x. NULL ends a table */
    const char *value; /* "FILE", "DIR" and so on; NULL for a flag */
    OptionKind kind;
    size_t offset; /* of its field, in the group's struct */
    const char *help;
} Option;

typedef struct OptionGroup {
    const char *title;
    const Option *options; /* NULL ends a table */
    size_t offset;         /* of the group's struct, in the command's */
} OptionGroup;

/* What is left of a command line without its options. */
typedef struct Arguments {
    OptionList words;  /* those before "--" */
    char *const *rest; /* those after it */
    size_t rest_count;
} Arguments;

/* "--", or "-" for an option of one letter. */
const char *option_dashes(const Option *option);
/* `names` ends in NULL, or is NULL. */
bool option_is_among(const Option *option, const char *const *names);
/* Whether it was given, judging by its field in `values`, the group's struct. */
bool option_is_set(const Option *option, const void *values);

/* Takes --name VALUE and --name=VALUE, before and after the other words. `argv` starts after the command. */
bool options_parse(const OptionGroup *groups, int argc, char *const *argv, void *values, Arguments *arguments,
                   Error *error);
