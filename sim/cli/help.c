#include "sim/cli/help.h"

#include "sim/base/terminal.h"

#include <string.h>

enum { PAGE_WIDTH = 80, OPTION_HELP_COLUMN = 26, COMMAND_HELP_COLUMN = 12 };

const char help_introduction[] = "lparm simulates a voltage-scaling ARMv4, cycle by cycle, and tells what a "
                                 "program costs in time and energy.\n"
                                 "\n"
                                 "  arm-none-eabi-gcc -O2 -g --specs=rdimon.specs hello.c -o hello.elf\n"
                                 "  lparm run hello.elf --speed 40MHz\n"
                                 "  lparm run mpeg --policy steady";

/* Fills lines with the words of `text`. The cursor is at `column`, and each line's text starts at `indent`.
 */
static void print_wrapped(const char *text, size_t length, int column, int indent, FILE *file)
{
    if (column > 0 && column >= indent - 1) {
        fputc('\n', file);
        column = 0;
    }
    for (const char *end = text + length; (text += strspn(text, " \n")) < end;) {
        int word = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + word > PAGE_WIDTH) {
            fputc('\n', file);
            column = 0;
        }
        column += fprintf(file, "%*s%.*s", column > indent ? 1 : indent - column, "", word, text);
        text += word;
    }
    fputc('\n', file);
}

size_t help_block_length(const char *text)
{
    const char *end = strchrnul(text, '\n');
    while (end > text && *text != ' ' && *end && end[1] && end[1] != ' ' && end[1] != '\n')
        end = strchrnul(end + 1, '\n');
    return (size_t)(end - text);
}

static void print_description(const char *text, FILE *file)
{
    while (*text) {
        size_t length = help_block_length(text);
        if (*text == ' ')
            fprintf(file, "%.*s\n", (int)length, text);
        else
            print_wrapped(text, length, 0, 0, file);
        text += length + (text[length] == '\n');
    }
}

static void print_heading(const char *title, FILE *file)
{
    fprintf(file, "\n%s%s:%s\n", terminal_style(file, STYLE_BOLD), title, terminal_style(file, STYLE_PLAIN));
}

void help_print_overview(FILE *file)
{
    fputs("Usage: lparm COMMAND [options]\n\n", file);
    print_description(help_introduction, file);
    print_heading("Commands", file);
    for (size_t i = 0; command_at(i); i++) {
        const char *summary = command_at(i)->summary;
        print_wrapped(summary, strlen(summary), fprintf(file, "  %s", command_at(i)->name),
                      COMMAND_HELP_COLUMN, file);
    }
    fputs("\n'lparm help COMMAND' tells more. 'lparm --version' gives the version.\n", file);
}

void help_print_command(const Command *command, FILE *file)
{
    fprintf(file, "Usage: lparm %s %s\n\n", command->name, command->usage);
    print_description(command->description ? command->description : command->summary, file);
    for (const OptionGroup *group = command->groups; group && group->options; group++) {
        print_heading(group->title ? group->title : "Options", file);
        for (const Option *option = group->options; option->name; option++) {
            if (option_is_among(option, command->without))
                continue;
            int column = fprintf(file, "  %s%s%s%s", option_dashes(option), option->name,
                                 option->value ? " " : "", option->value ? option->value : "");
            print_wrapped(option->help, strlen(option->help), column, OPTION_HELP_COLUMN, file);
        }
    }
}
