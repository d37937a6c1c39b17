/* What a whole column of dates settles: the order of day, month and year, and the century. */
#ifndef TABLE_CONVENTION_H
#define TABLE_CONVENTION_H

#include "table/sheet.h"
#include "table/spelling.h"

typedef struct {
    FieldOrder order;
    int pivot; /* short years from this on are of the 1900s, and the others of the 2000s */
} Convention;

typedef struct {
    int count; /* at least 1; more if the column is ambiguous */
    Convention items[FIELD_ORDERS];
    const TableRow *doubt; /* the first row on which they differ */
} Conventions;

/* Those under which the fewest cells are impossible. */
Conventions conventions_find(const Sheet *sheet, int column);

/* False if there is no such day. */
bool convention_day(Convention convention, const Spelling *spelling, int *day);

#endif
