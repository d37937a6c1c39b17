/* Delimited text, split into rows of cells. */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include "base/arena.h"
#include "base/text.h"

/* The file that a row comes from. A table may join several. */
typedef struct {
    const char *name;
    int count;
    const int *columns; /* its own place for each of the table's first `count` columns */
} Origin;

typedef struct {
    const Origin *origin;
    int line;
    int width;    /* up to its last cell that is not empty */
    int fields;   /* the empty ones at its end too */
    char **cells; /* unquoted and trimmed */
} TableRow;

/* Empty rows, and comments such as "# note", are left out. */
typedef struct {
    const char *name; /* of the file, or of all of them */
    char delimiter;   /* 0 for one column */
    int count;
    TableRow *rows;
} Table;

#define TABLE_DELIMITERS "\t;,|"

/* The delimiter that most lines have, or what Excel's "sep=" line says; else 0. */
char table_find_delimiter(const char *text);

bool table_split(const char *text, char delimiter, const char *name, Arena *arena, Table *table,
                 Error *error);

typedef struct {
    const TableRow *row;
    int column;
} Place;

/* As "sales.csv: row 3, column 2". The file is left out if it is that of `named`, which may be
 * NULL. */
Phrase table_describe(Place place, const TableRow *named);

/* Sets an error that names the place, quotes the cell and goes on with the format. */
void table_blame(Place place, Error *error, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same, and is false. */
#define REJECT(...) (table_blame(__VA_ARGS__), false)

/* The first column from `start` on that bears the name, or −1. The row and the name may be NULL. */
int table_find_name(const TableRow *row, const char *name, int start);

/* The first column that holds a number, or −1. */
int table_first_number(const TableRow *row);

static inline const char *table_cell(const TableRow *row, int column) {
    return column < row->width ? row->cells[column] : "";
}

#endif
