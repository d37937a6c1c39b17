/* The cells of the series, as numbers. */
#ifndef TABLE_VALUES_H
#define TABLE_VALUES_H

#include "table/reading.h"

/* Fills in the history's values, and each series with its summary. */
bool values_read(Reading *reading, Error *error);

#endif
