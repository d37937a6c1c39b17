/* The columns of --ceiling and --censored. */
#ifndef TABLE_CENSORING_H
#define TABLE_CENSORING_H

#include "table/reading.h"

/* Finds a series' column, if it has one, and makes room for its marks. */
bool censoring_start(const Reading *reading, int series, Error *error);

/* Marks the step of an entry that holds this value. */
bool censoring_read(const Reading *reading, int series, const Entry *entry, double value,
                    Error *error);

#endif
