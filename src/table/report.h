/* Tells the user what was read from where, so that a misread shows. */
#ifndef TABLE_REPORT_H
#define TABLE_REPORT_H

#include "table/reading.h"

/* `rowless` steps have no row for the series. NULL if memory runs out. */
const char *report_summary(const Reading *reading, int index, int rowless);

/* Warns if the series' heading may be its first value, spoilt. */
void report_heading(const Reading *reading, const Series *series);

#endif
