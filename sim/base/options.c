#include "sim/base/options.h"

#include "sim/base/suggest.h"

#include <stdio.h>
#include <string.h>

const char *option_dashes(const Option *option)
{
    return option->name[1] ? "--" : "-";
}

bool option_is_among(const Option *option, const char *const *names)
{
    while (names && *names && strcmp(*names, option->name) != 0)
        names++;
    return names && *names;
}

bool option_is_set(const Option *option, const void *values)
{
    const void *field = (const char *)values + option->offset;
    if (option->kind == OPTION_FLAG)
        return *(const bool *)field;
    return option->kind == OPTION_TEXT ? *(const char *const *)field != NULL
                                       : ((const OptionList *)field)->count > 0;
}

/* `attached` gets the value that stands in the same word, as in --stats=FILE and -j4, or NULL. */
static bool matches(const Option *option, const char *word, const char **attached)
{
    size_t dashes = strlen(option_dashes(option)), length = strlen(option->name);
    if (strspn(word, "-") != dashes || strncmp(word + dashes, option->name, length) != 0)
        return false;
    const char *rest = word + dashes + length;
    *attached = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
    return !*rest || *rest == '=' || (dashes == 1 && option->value);
}

static bool fail_unknown(const OptionGroup *groups, const char *word, Error *error)
{
    char typed[128], candidate[128];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    Suggestion nearest = {.word = typed};
    suggest_offer(&nearest, "--help");
    for (const OptionGroup *group = groups; group->options; group++) {
        for (const Option *option = group->options; option->name; option++) {
            snprintf(candidate, sizeof candidate, "%s%s", option_dashes(option), option->name);
            suggest_offer(&nearest, candidate);
        }
    }
    return fail(error, "unknown option '%s'.%s", typed, nearest.hint);
}

static bool add(OptionList *list, const char *item, Error *error)
{
    if (list->count == OPTION_LIST_MAX)
        return fail(error, "'%.80s' is one too many: the limit is %d of a kind", item, OPTION_LIST_MAX);
    list->items[list->count++] = item;
    return true;
}

static bool store(const Option *option, const char *value, void *field, Error *error)
{
    if (option->kind == OPTION_FLAG) {
        *(bool *)field = true;
        return !value || fail(error, "%s%s takes no value", option_dashes(option), option->name);
    }
    if (!value || !*value)
        return fail(error, "%s%s needs a value: %s", option_dashes(option), option->name, option->value);
    if (option->kind == OPTION_LIST)
        return add(field, value, error);
    *(const char **)field = value;
    return true;
}

/* Takes the option at argv[*at], and moves on to its value if that is the next word. */
static bool take_option(const OptionGroup *groups, int argc, char *const *argv, int *at, void *values,
                        Error *error)
{
    for (const OptionGroup *group = groups; group->options; group++) {
        for (const Option *option = group->options; option->name; option++) {
            const char *value = NULL;
            if (!matches(option, argv[*at], &value))
                continue;
            if (option->kind != OPTION_FLAG && !value && *at + 1 < argc &&
                strncmp(argv[*at + 1], "--", 2) != 0)
                value = argv[++*at];
            return store(option, value, (char *)values + group->offset + option->offset, error);
        }
    }
    return fail_unknown(groups, argv[*at], error);
}

bool options_parse(const OptionGroup *groups, int argc, char *const *argv, void *values, Arguments *arguments,
                   Error *error)
{
    *arguments = (Arguments){.rest = argv + argc};
    for (int at = 0; at < argc; at++) {
        if (strcmp(argv[at], "--") == 0) {
            arguments->rest = argv + at + 1;
            arguments->rest_count = (size_t)(argc - at - 1);
            break;
        }
        bool is_option = argv[at][0] == '-' && argv[at][1];
        if (!(is_option ? take_option(groups, argc, argv, &at, values, error)
                        : add(&arguments->words, argv[at], error)))
            return false;
    }
    return true;
}
