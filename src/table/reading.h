/* The state of one reading of a table, which each stage adds to. */
#ifndef TABLE_READING_H
#define TABLE_READING_H

#include "table/codes.h"
#include "table/columns.h"
#include "table/history.h"
#include "table/spelling.h"

/* A row that the filter keeps; or in a spread, one cell of it. */
typedef struct {
    const TableRow *row;
    int place;          /* in the spread, if there is one */
    int day, second;    /* 0 without dates */
    int period, regime; /* as the row states them, or −1 */
    int step;
    bool is_second_pass; /* through the hour that comes twice when the clocks go back */
    bool is_wanted; /* false for another product's row, which shows only that its date was there */
} Entry;

typedef struct {
    Grain grain;      /* GRAIN_NONE without dates */
    int column;       /* with a date in several columns, the year's */
    bool is_doubtful; /* day and month may be swapped, though the order of the rows is sure */
    bool has_hours;   /* several steps a day, at regular times */
    int pace;         /* the seconds between those; or between too few to tell, if all are equal */
    bool numbers_hours; /* in a column of their own, from 0 or from 1 */
    bool has_clock_periods;
    int gaps;
    long long skipped_steps;      /* in all the gaps */
    bool starts_late, ends_early; /* the first or the last sum may lack some of its days */
} Timing;

typedef struct {
    Request request;
    const TableOptions *options;
    Sheet sheet;
    Filter filter;
    Columns columns;
    Codes codes;
    char decimal_mark;
    int period_column, regime_column; /* or −1 */
    Entry *entries;
    int entry_count;
    Timing timing;
    History *history;
    Warnings *warnings;
    Arena *scratch, *arena; /* for the reading, and for its result */
} Reading;

/* Where an entry holds the value of a series. */
static inline Place reading_place(const Reading *reading, const Entry *entry, int series) {
    const ColumnSpread *spread = &reading->columns.spread;
    return (Place){entry->row, spread->count > 0 ? spread->columns[entry->place]
                                                 : reading->request.series[series].column};
}

#endif
