/* Aligned tables for the terminal. Cells may hold any bytes: they are made printable. */
#pragma once

#include <stdio.h>

typedef struct Table Table;

/* `columns` holds the titles with | between them. One that starts with > is aligned right.
 * If all are empty, there is no row of titles. */
Table *table_create(const char *columns);
/* Adds the next cell, row by row. */
void table_add(Table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Prints the table and frees it. */
void table_print(Table *table, FILE *file);
