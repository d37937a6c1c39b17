/* How one cell spells a date. What it leaves open, its column must settle. */
#ifndef TABLE_SPELLING_H
#define TABLE_SPELLING_H

#include "table/calendar.h"

/* What a date names. */
typedef enum { GRAIN_NONE, GRAIN_DAY, GRAIN_WEEK, GRAIN_MONTH, GRAIN_QUARTER, GRAIN_YEAR } Grain;

typedef enum { DAY_FIRST, MONTH_FIRST, YEAR_FIRST, FIELD_ORDERS } FieldOrder;

typedef struct {
    int fields[3]; /* year, month and day; or as they stand, if their order is open */
    int second;    /* of the day, by the clock that wrote it */
    Grain grain;
    bool is_open;        /* as 01/02/2024 */
    bool has_short_year; /* of two digits */
    bool is_dotted;
    bool is_bare; /* as 2024 or 20240131, which may be mere numbers */
} Spelling;

/* An interval, as "2024-01-31 14:00 - 15:00", is read by its start. */
bool spelling_read(const char *cell, Spelling *spelling);

/* Whether the cell is a date, and no mere number. */
bool spelling_is_date(const char *cell);

/* The date as it is written, which may not exist. A short year stays short. */
Date spelling_date(const Spelling *spelling, FieldOrder order);

/* A time of day alone, as 14:30. */
bool spelling_read_time(const char *cell, int *second);

#endif
