/* The rows that --where keeps. */
#ifndef TABLE_FILTER_H
#define TABLE_FILTER_H

#include "table/sheet.h"

typedef struct {
    int column;
    const char *value;
} RowCondition;

/* A row must meet one condition on each column that has any. */
typedef struct {
    int count;
    RowCondition *conditions;
} Filter;

/* Fails unless some row passes. */
bool filter_create(const Sheet *sheet, const TableOptions *options, Arena *arena, Filter *filter,
                   Error *error);

bool filter_passes(const Filter *filter, const TableRow *row);
bool filter_uses(const Filter *filter, int column);

/* Whether it lets the column hold the text. */
bool filter_allows(const Filter *filter, int column, const char *cell);

#endif
