#include "sim/base/table.h"

#include "sim/base/allocate.h"
#include "sim/base/terminal.h"
#include "sim/base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { GAP = 2, LONGEST_CELL = 1024 };

typedef struct Column {
    size_t width;
    bool right;
} Column;

struct Table {
    Column *columns;
    char **cells; /* the titles come first */
    size_t column_count, cell_count;
};

static void add_cell(Table *table, const char *text)
{
    char *cell = text_printable(text);
    Column *column = &table->columns[table->cell_count % table->column_count];
    if (text_width(cell) > column->width)
        column->width = text_width(cell);
    table->cells = allocate_next(table->cells, table->cell_count, sizeof *table->cells);
    table->cells[table->cell_count++] = cell;
}

Table *table_create(const char *columns)
{
    Table *table = allocate(1, sizeof *table);
    table->columns = allocate(strlen(columns) + 1, sizeof *table->columns);
    char *titles = allocate_text("%s", columns);
    for (char *rest = titles; rest;) {
        const char *title = strsep(&rest, "|");
        bool right = *title == '>';
        table->columns[table->column_count++].right = right;
        add_cell(table, title + right);
    }
    free(titles);
    return table;
}

void table_add(Table *table, const char *format, ...)
{
    char text[LONGEST_CELL];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_cell(table, text);
}

/* Blanks are written only before text, so that no line ends in them. False if the row is empty. */
static bool print_row(const Table *table, size_t first, FILE *file)
{
    size_t blanks = 0;
    bool printed = false;
    for (size_t i = 0; i < table->column_count && first + i < table->cell_count; i++) {
        const char *cell = table->cells[first + i];
        size_t padding = table->columns[i].width - text_width(cell);
        blanks += table->columns[i].right ? padding : 0;
        if (*cell) {
            fprintf(file, "%*s%s", (int)blanks, "", cell);
            blanks = 0;
            printed = true;
        }
        blanks += GAP + (table->columns[i].right ? 0 : padding);
    }
    return printed;
}

void table_print(Table *table, FILE *file)
{
    fputs(terminal_style(file, STYLE_BOLD), file);
    bool titled = print_row(table, 0, file);
    fprintf(file, "%s%s", terminal_style(file, STYLE_PLAIN), titled ? "\n" : "");
    for (size_t first = table->column_count; first < table->cell_count; first += table->column_count) {
        print_row(table, first, file);
        fputc('\n', file);
    }
    for (size_t i = 0; i < table->cell_count; i++)
        free(table->cells[i]);
    free(table->cells);
    free(table->columns);
    free(table);
}
