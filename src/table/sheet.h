/* A table's layout: its delimiter, its headings and its rows of data. */
#ifndef TABLE_SHEET_H
#define TABLE_SHEET_H

#include "base/text.h"
#include "table/header.h"

typedef struct {
    Table table;
    Header header;
    const TableRow *first, *end; /* the rows of data; there is at least one */
    bool may_be_one_column;      /* with decimal commas */
} Sheet;

bool sheet_lay_out(const char *text, const char *name, const Request *request, Arena *arena,
                   Sheet *sheet, Error *error);

/* The header, unless there is none or it may be only a title. */
const TableRow *sheet_headings_row(const Sheet *sheet);

/* A row that is too wide has a delimiter within a value, and its cells have slipped. */
bool sheet_check_width(const Sheet *sheet, const TableRow *row, Error *error);

/* The column with such a heading, in any row of the header; or −1. The list ends with NULL. */
int sheet_find(const Sheet *sheet, const char *name);
int sheet_find_any(const Sheet *sheet, const char *const *names);

/* The column that an option gives by its heading or its number. */
bool sheet_choose(const Sheet *sheet, const char *option, const char *name, int *column,
                  Error *error);

bool sheet_check_unique(const Sheet *sheet, const char *name, Error *error);

/* "" if there is none. */
const char *sheet_heading(const Sheet *sheet, int column);
Phrase sheet_headings(const Sheet *sheet);

/* These judge by a sample: the first rows of data. `sheet_mostly` lets many cells be spoilt, and
 * asks only that over a third of those not missing are so. */
const TableRow *sheet_sample_end(const Sheet *sheet);
int sheet_width(const Sheet *sheet);
bool sheet_mostly(const Sheet *sheet, int column, bool (*is_so)(const char *cell));

#endif
