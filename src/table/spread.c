#include "table/spread.h"

#include "table/calendar.h"

/* Whether each place in the cycle heads just one column. */
static bool find_cycle(const Sheet *sheet, int cycle, int *columns) {
    int found = 0;
    for (int place = 0; place < cycle; place++)
        columns[place] = -1;
    for (int column = 0; column < sheet->header.row->width; column++) {
        const char *heading = sheet_heading(sheet, column);
        int place =
            cycle == MONTHS ? calendar_month_named(heading) : calendar_weekday_named(heading);
        if (place < 0)
            continue;
        if (columns[place] >= 0)
            return false;
        columns[place] = column;
        found++;
    }
    return found == cycle;
}

static bool find_periods(const Sheet *sheet, const TableOptions *options, int *columns) {
    for (int period = 0; period < options->period_count; period++) {
        columns[period] = sheet_find(sheet, options->periods[period]);
        if (columns[period] < 0)
            return false;
    }
    return options->period_count > 1;
}

/* Columns in no cyclic order, as a pivot table sorts them, are read in the cycle's own. */
static int first_place(const ColumnSpread *spread) {
    int first = 0, turns = 0;
    for (int place = 0; place < spread->count; place++)
        if (spread->columns[place] < spread->columns[(place + spread->count - 1) % spread->count]) {
            first = place;
            turns++;
        }
    return turns == 1 ? first : 0;
}

bool spread_find(const Sheet *sheet, const TableOptions *options, Arena *arena,
                 ColumnSpread *spread, Error *error) {
    *spread =
        (ColumnSpread){.columns = ARENA_NEW(arena, int, larger_int(MONTHS, options->period_count))};
    if (!spread->columns)
        return error_no_memory(error);
    if (!sheet->header.row)
        return true;
    if (find_cycle(sheet, MONTHS, spread->columns))
        spread->count = spread->cycle = MONTHS;
    else if (find_cycle(sheet, WEEKDAYS, spread->columns))
        spread->count = spread->cycle = WEEKDAYS;
    else if (find_periods(sheet, options, spread->columns))
        spread->count = options->period_count;
    spread->first = first_place(spread);
    return true;
}

bool spread_has(const ColumnSpread *spread, int column) {
    for (int place = 0; place < spread->count; place++)
        if (spread->columns[place] == column)
            return true;
    return false;
}
