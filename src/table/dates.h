/* Finds the table's dates, and gives each entry its own. */
#ifndef TABLE_DATES_H
#define TABLE_DATES_H

#include "table/reading.h"

/* Drops the rows with neither a date nor a value, such as footnotes. Dates that cannot be read are
 * refused if an option or the model needs them; otherwise they draw a warning, and go unused. */
bool dates_read(Reading *reading, Error *error);

#endif
