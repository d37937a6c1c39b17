/* Rows between a header and its data: units, formats and more headings. */
#ifndef TABLE_SUBHEADING_H
#define TABLE_SUBHEADING_H

#include "table/request.h"
#include "table/table.h"

/* No agency stacks more. */
enum { MOST_SUBHEADINGS = 12 };

/* As "5s 20d 14n": a width and a type for each column. */
bool subheading_is_formats(const TableRow *row);

/* As ",kg,m3/s". */
bool subheading_is_units(const TableRow *row);

/* The index of the first row of data, from `start` on. */
int subheading_skip(const Table *table, const Request *request, const TableRow *header, int start);

#endif
