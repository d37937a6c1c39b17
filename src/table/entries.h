/* The rows that are read, and their order. */
#ifndef TABLE_ENTRIES_H
#define TABLE_ENTRIES_H

#include "table/reading.h"

/* Those that the filter keeps. It refuses a row that is no observation. */
bool entries_select(Reading *reading, Error *error);

/* Whether the row holds anything for the series that are read. */
bool entries_has_value(const Reading *reading, const Entry *entry);

/* In a spread, makes an entry of each cell. */
bool entries_spread_out(Reading *reading, Error *error);

/* By date, time and stated period. Ties keep the file's order. */
bool entries_sort(Reading *reading, Error *error);

#endif
