/* Finds where a table's data start, and which column holds each series. */
#ifndef TABLE_HEADER_H
#define TABLE_HEADER_H

#include "table/series.h"
#include "table/table.h"

typedef struct {
    const TableRow *row; /* NULL if there is no header */
    int first_data;      /* an index into the table's rows */
    bool is_named;       /* it was found by the names that were asked for */
} Header;

Header header_find(const Table *table, const Series *series, int count);

/* Sets the `column` of each series. */
bool header_assign(const Table *table, Header header, Series *series, int count, Error *error);

#endif
