/* The sheets of several files as one, so that dates, sums and gaps run on from file to file. */
#ifndef TABLE_STACK_H
#define TABLE_STACK_H

#include "table/sheet.h"

/* The first gives the header. Each later one must have its headings too, in any order; or if either
 * has none, as many columns. */
bool stack_sheets(const Sheet *sheets, int count, Arena *arena, Sheet *whole, Error *error);

#endif
