/* A table with a column for each month, weekday or period. It is read row by row. */
#ifndef TABLE_SPREAD_H
#define TABLE_SPREAD_H

#include "table/sheet.h"

typedef struct {
    int count;    /* 0 if the table is not of this kind */
    int cycle;    /* MONTHS or WEEKDAYS if the headings name those, or else 0 */
    int first;    /* the place in the cycle with which a row starts, as October in a water year */
    int *columns; /* by place in the cycle, or by the model's period */
} ColumnSpread;

bool spread_find(const Sheet *sheet, const TableOptions *options, Arena *arena,
                 ColumnSpread *spread, Error *error);

bool spread_has(const ColumnSpread *spread, int column);

#endif
