/* Steps of an hour or less, whose periods go by the time of day. */
#ifndef TABLE_CLOCK_H
#define TABLE_CLOCK_H

#include "table/reading.h"

/* Sorting interleaves the two passes through the hour in which the clocks go back. This puts their
 * steps one after the other again. */
bool clock_part_repeated_hours(Reading *reading, Error *error);

/* If the model's periods make up whole days at the table's pace, gives each step that of its time.
 */
void clock_assign_periods(Reading *reading);

#endif
