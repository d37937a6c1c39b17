/* The period and the regime of each step. */
#ifndef TABLE_PERIODS_H
#define TABLE_PERIODS_H

#include "table/reading.h"

bool periods_find_columns(Reading *reading, Error *error);

/* Gives each entry the period and the regime that its row states. */
bool periods_read_stated(Reading *reading, Error *error);

/* The model's period at each place in the calendar's cycle, or −1 where it has none. */
typedef struct {
    int cycle; /* WEEKDAYS or MONTHS if all its periods are named so, or else 0 */
    int periods[MONTHS];
} Seasons;

Seasons periods_seasons(const TableOptions *options);

/* Gives the history its periods and regimes. Each entry must have its step. */
bool periods_assign(Reading *reading, Error *error);

#endif
