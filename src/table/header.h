/* Finds a table's header, and where its data start. */
#ifndef TABLE_HEADER_H
#define TABLE_HEADER_H

#include "table/request.h"
#include "table/table.h"

/* Titles and notes take up no more rows than this. */
enum { MOST_ROWS_ABOVE = 100 };

/* Rows between `row` and the data hold more headings, units or formats. */
typedef struct {
    const TableRow *row; /* NULL if there is no header */
    int first_data;      /* an index into the table's rows */
    bool is_named;       /* it was found by the names that were asked for */
} Header;

Header header_find(const Table *table, const Request *request);

/* The name under which the row lists the series, or NULL. */
const char *header_name_of(const TableRow *row, const Series *series);

#endif
