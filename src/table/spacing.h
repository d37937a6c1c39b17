/* How the steps lie in time: their pace, their gaps, and dates that repeat. */
#ifndef TABLE_SPACING_H
#define TABLE_SPACING_H

#include "table/reading.h"

/* Gives the history its `follows` and its natural cycle, and warns of repeated dates. */
bool spacing_study(Reading *reading, Error *error);

#endif
