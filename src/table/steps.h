/* Groups the entries, which are in order of time, into steps. */
#ifndef TABLE_STEPS_H
#define TABLE_STEPS_H

#include "table/reading.h"

/* Gives each entry its step, and the history its count of steps and their days. */
bool steps_form(Reading *reading, Error *error);

#endif
