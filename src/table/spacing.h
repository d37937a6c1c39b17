/* How the steps lie in time: their pace, their gaps, and dates that repeat. */
#ifndef TABLE_SPACING_H
#define TABLE_SPACING_H

#include "table/reading.h"

/* Tells whether the steps come at regular times of the day, and at what pace. */
bool spacing_find_hours(Reading *reading, Error *error);

/* Gives the history its `follows` and its natural cycle, and warns of repeated dates. */
bool spacing_study(Reading *reading, Error *error);

#endif
