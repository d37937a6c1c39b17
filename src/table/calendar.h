/* The Gregorian calendar. A day is counted from 1970-01-01; months and weekdays are from 0. */
#ifndef TABLE_CALENDAR_H
#define TABLE_CALENDAR_H

#include <stdbool.h>

#include "base/text.h"

enum { WEEKDAYS = 7, MONTHS = 12, HOUR_SECONDS = 3600, DAY_SECONDS = 86400 };

/* "mon" to "sun", and "jan" to "dec". Each list ends with NULL. */
extern const char *const weekday_names[], *const month_names[];

/* As it is written: the month and the day are from 1. */
typedef struct {
    int year, month, day;
} Date;

bool calendar_has(Date date);
int calendar_day(Date date);
Date calendar_date(int day);
int calendar_weekday(int day);

/* The months since the start of the year 0, and the first day of such a month. */
int calendar_months(int day);
int calendar_month_start(int months);

/* As 2024-01-31. */
NumberText calendar_text(int day);

/* From a name, whole or cut short; −1 if it is none. */
int calendar_month_named(const char *name);
int calendar_weekday_named(const char *name);

#endif
