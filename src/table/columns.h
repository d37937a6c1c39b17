/* Finds each series: in a column of its own, or in the rows that bear its name. */
#ifndef TABLE_COLUMNS_H
#define TABLE_COLUMNS_H

#include "table/filter.h"
#include "table/spread.h"

typedef struct {
    const char *name; /* NULL if the series has a value in every row */
    int column;
} Label;

typedef struct {
    Label *labels;       /* of each series */
    ColumnSpread spread; /* if there is one, it holds the values of every series */
} Columns;

/* Also sets the `column` of each series; with a spread, to that of a row's first period. */
bool columns_find(const Sheet *sheet, const Request *request, const Filter *filter, Arena *arena,
                  Columns *columns, Error *error);

bool columns_row_is_for(const Columns *columns, int series, const TableRow *row);

/* Whether the column holds the values or the labels of some series. */
bool columns_include(const Columns *columns, const Request *request, int column);

#endif
