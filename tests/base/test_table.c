#include "sim/base/table.h"
#include "tests/support/test.h"

TEST(columns_line_up_by_characters_and_cells_are_printable)
{
    Table *table = table_create("Name|>Time|Note");
    static const char *const cells[] = {"a\033", "25 \u00B5s", "", "longer", "1 s", "x"};
    for (size_t i = 0; i < LENGTH_OF(cells); i++)
        table_add(table, "%s", cells[i]);
    FILE *file = fopen("table", "w");
    table_print(table, file);
    fclose(file);
    ck_assert_str_eq(read_file("table", NULL), "Name     Time  Note\n"
                                               "a\\x1B   25 \u00B5s\n"
                                               "longer    1 s  x\n");
}
