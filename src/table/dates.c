#include "table/dates.h"

#include <limits.h>

#include "table/cell.h"
#include "table/convention.h"
#include "table/entries.h"
#include "table/order.h"

static const char *const DATE_WORDS[] = {"date", "datetime", "timestamp", "datum", "fecha",
                                         "yyyy", "yyyymm",   "yyyymmdd",  NULL};
static const char *const YEARS[] = {"year", "yr",  "yyyy", "jahr", "année",
                                    "año",  "ano", "anno", NULL};
static const char *const MONTH_HEADINGS[] = {"month", "mo",  "mm",   "monat", "mois",
                                             "mes",   "mês", "mese", NULL};
static const char *const DAYS[] = {"day", "dd", "tag", "jour", "día", "dia", "giorno", NULL};

/* Each is −1 if there is no such column. With a month's column, `date` is the year's. */
typedef struct {
    int date, month, day, time, hour;
} DateColumns;

enum { NO_DAY = INT_MIN };

static bool is_spelling(const char *cell) {
    Spelling spelling;
    return spelling_read(cell, &spelling);
}

static bool is_year(const char *cell) {
    Spelling spelling;
    return spelling_read(cell, &spelling) && spelling.grain == GRAIN_YEAR;
}

static bool is_bare_month_or_day(const char *cell) {
    return is_spelling(cell) && strspn(cell, "0123456789") >= strlen("202401") &&
           strspn(cell, "0123456789") <= strlen("20240131");
}

static bool is_time(const char *cell) {
    int second;
    return spelling_read_time(cell, &second);
}

static int month_of(const char *cell) {
    int month = cell_position(cell, MONTHS);
    return month >= 0 ? month : calendar_month_named(cell);
}

static bool is_month(const char *cell) {
    return month_of(cell) >= 0;
}

/* The 25th hour of the day on which the clocks go back repeats the last. */
static int hour_of(const char *cell) {
    return smaller_int(cell_position(cell, 25) + 1, 24);
}

static bool is_needed(const TableOptions *options) {
    return options->date || options->sum_by || options->period_count > 0 ||
           options->regime_count > 0;
}

/* Mere numbers are dates only under a heading that says so. */
static bool holds_dates(const Sheet *sheet, int column) {
    const char *heading = sheet_heading(sheet, column);
    if (cell_has_word(heading, DATE_WORDS))
        return sheet_mostly(sheet, column, is_spelling) && !sheet_mostly(sheet, column, is_year);
    bool is_calendar = cell_is_one_of(heading, MONTH_HEADINGS) || cell_is_one_of(heading, DAYS);
    return sheet_mostly(sheet, column, spelling_is_date) ||
           (is_calendar && sheet_mostly(sheet, column, is_bare_month_or_day));
}

/* Of several, that headed "date". Failing that, the first will do unless the dates are needed. */
static bool find_whole_dates(const Reading *reading, int *found, Error *error) {
    const Sheet *sheet = &reading->sheet;
    int second = -1, width = sheet_width(sheet);
    for (int column = 0; column < width; column++) {
        if (columns_include(&reading->columns, &reading->request, column) ||
            !holds_dates(sheet, column))
            continue;
        if (cell_is_one_of(sheet_heading(sheet, column), DATE_WORDS)) {
            *found = column;
            return true;
        }
        *(*found < 0 ? found : &second) = column;
    }
    return second < 0 || !is_needed(reading->options) ||
           FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d: columns %d and %d both hold dates. Choose one, as in --date %d",
                sheet->table.name, sheet->first->line, *found + 1, second + 1, *found + 1);
}

static int find_part(const Reading *reading, const char *const *names,
                     bool (*is_so)(const char *)) {
    int column = sheet_find_any(&reading->sheet, names);
    return column >= 0 && !columns_include(&reading->columns, &reading->request, column) &&
                   sheet_mostly(&reading->sheet, column, is_so)
               ? column
               : -1;
}

/* A year beside a week or a season, which are not read, is only part of a date. */
static int find_years(const Reading *reading) {
    static const char *const finer[] = {"week", "wk",  "quarter", "qtr",     "season", "period",
                                        "day",  "doy", "month",   "weekday", NULL};
    const Sheet *sheet = &reading->sheet;
    int column = find_part(reading, YEARS, is_year);
    if (column < 0)
        column = find_part(reading, DATE_WORDS, is_year);
    if (column < 0 && reading->columns.spread.count > 0 &&
        !spread_has(&reading->columns.spread, 0) && sheet_mostly(sheet, 0, is_year))
        column = 0;
    if (find_part(reading, MONTH_HEADINGS, is_month) >= 0)
        return column;
    for (int other = 0; sheet->header.row && other < sheet->header.row->width; other++)
        if (cell_has_word(sheet_heading(sheet, other), finer))
            return -1;
    return column;
}

static bool find_columns(const Reading *reading, DateColumns *columns, Error *error) {
    const Sheet *sheet = &reading->sheet;
    const char *chosen = reading->options->date;
    *columns = (DateColumns){-1, -1, -1, -1, -1};
    if (chosen && !sheet_choose(sheet, "--date", chosen, &columns->date, error))
        return false;
    if (!chosen && reading->columns.spread.count == 0 &&
        !find_whole_dates(reading, &columns->date, error))
        return false;
    if (columns->date < 0)
        columns->date = find_years(reading);
    if (columns->date < 0 || reading->columns.spread.count > 0)
        return true;
    if (sheet_mostly(sheet, columns->date, is_year))
        columns->month = find_part(reading, MONTH_HEADINGS, is_month);
    if (columns->month >= 0)
        columns->day = find_part(reading, DAYS, cell_is_number);
    columns->time = sheet_mostly(sheet, columns->date + 1, is_time)
                        ? columns->date + 1
                        : find_part(reading, (const char *[]){"time", NULL}, is_time);
    columns->hour = find_part(reading, (const char *[]){"hour", "hr", NULL}, cell_is_number);
    return true;
}

/* Returns the column of a part that is wrong, or −1. */
static int spell_row(const TableRow *row, DateColumns columns, Spelling *spelling) {
    if (!spelling_read(table_cell(row, columns.date), spelling))
        return columns.date;
    if (columns.month >= 0) {
        spelling->grain = GRAIN_MONTH;
        spelling->fields[1] = month_of(table_cell(row, columns.month)) + 1;
        if (spelling->fields[1] == 0)
            return columns.month;
    }
    if (columns.day >= 0) {
        spelling->grain = GRAIN_DAY;
        spelling->fields[2] = cell_position(table_cell(row, columns.day), 31) + 1;
        if (!calendar_has(spelling_date(spelling, YEAR_FIRST)))
            return columns.day;
    }
    int second;
    if (columns.time >= 0 && spelling_read_time(table_cell(row, columns.time), &second))
        spelling->second = second;
    else if (columns.hour >= 0 && spelling->second == 0)
        spelling->second = HOUR_SECONDS * hour_of(table_cell(row, columns.hour));
    return -1;
}

static bool date_entries(Reading *reading, DateColumns columns, Convention convention,
                         Error *error) {
    Grain grain = GRAIN_NONE;
    Spelling before = {0};
    for (Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        Spelling spelling;
        int wrong = spell_row(entry->row, columns, &spelling);
        Place place = {entry->row, wrong < 0 ? columns.date : wrong};
        if (wrong >= 0 || !convention_day(convention, &spelling, &entry->day) ||
            (grain && spelling.grain != grain)) {
            entry->day = NO_DAY;
            if (entries_has_value(reading, entry))
                return REJECT(place, error, "is not a date%s. Write it as in 2024-01-31",
                              grain ? " like those above it" : "");
            continue;
        }
        if (grain == GRAIN_MONTH && spelling.has_short_year &&
            spelling.fields[1] == before.fields[1] && spelling.fields[0] == before.fields[0] + 1)
            return REJECT(place, error,
                          "is ambiguous: it may name a year or a day. Write it as in 2024-01-31");
        entry->second = spelling.second;
        grain = spelling.grain;
        before = spelling;
    }
    reading->timing.grain = grain;
    reading->timing.numbers_hours = columns.hour >= 0 && columns.time < 0;
    return true;
}

static void rank_by(const Reading *reading, Convention convention, Ranked *ranks) {
    for (int i = 0; i < reading->entry_count; i++) {
        const Entry *entry = &reading->entries[ranks[i].index];
        Spelling spelling;
        int day = NO_DAY;
        if (spelling_read(table_cell(entry->row, reading->timing.column), &spelling))
            convention_day(convention, &spelling, &day);
        ranks[i].key = day;
    }
}

/* Where only the order of the rows matters, the doubt is harmless if the file is in order under one
 * convention, or if all of them give the same order. */
static bool bear_doubt(Reading *reading, const Conventions *conventions, Error *error) {
    int count = reading->entry_count;
    Ranked *ranks = ARENA_NEW(reading->scratch, Ranked, count);
    if (!ranks)
        return error_no_memory(error);
    for (int i = 0; i < count; i++)
        ranks[i].index = i;
    bool is_harmless = false;
    for (int i = 0; i < conventions->count && !is_harmless; i++) {
        rank_by(reading, conventions->items[i], ranks);
        is_harmless = order_is_ascending(ranks, count);
    }
    for (int i = 0; is_harmless && i < count; i++)
        reading->entries[i].day = (int)ranks[i].key;
    if (!is_harmless) {
        if (!order_sort(ranks, count, error))
            return false;
        is_harmless = true;
        for (int i = 0; i < conventions->count && is_harmless; i++) {
            rank_by(reading, conventions->items[i], ranks);
            is_harmless = order_is_ascending(ranks, count);
        }
    }
    reading->timing.is_doubtful = true;
    return (is_harmless && !is_needed(reading->options)) ||
           REJECT((Place){conventions->doubt, reading->timing.column}, error,
                  "is ambiguous: no row settles the order of day, month and year. Write the dates "
                  "as in 2024-01-31, or head the column DD/MM/YYYY, MM/DD/YYYY or YY/MM/DD");
}

static void forget_dates(Reading *reading) {
    reading->timing = (Timing){.column = -1};
    for (int i = 0; i < reading->entry_count; i++)
        reading->entries[i].day = reading->entries[i].second = 0;
}

static void drop_undated(Reading *reading) {
    int kept = 0;
    for (int i = 0; i < reading->entry_count; i++)
        if (reading->entries[i].day != NO_DAY)
            reading->entries[kept++] = reading->entries[i];
    reading->entry_count = kept;
}

/* A table's only column is taken for the values, even if they are such as 20240131. */
static bool check_values_are_no_dates(const Reading *reading, Error *error) {
    const Sheet *sheet = &reading->sheet;
    for (int i = 0; i < reading->request.count && !sheet->header.is_named; i++) {
        const Series *series = &reading->request.series[i];
        if (!series->header && cell_is_one_of(sheet_heading(sheet, series->column), DATE_WORDS) &&
            holds_dates(sheet, series->column))
            return REJECT(
                (Place){sheet->header.row, series->column}, error,
                "heads the only numbers, and they are dates. Add a column of the values of %s",
                series->noise->name);
    }
    return true;
}

bool dates_read(Reading *reading, Error *error) {
    const ColumnSpread *spread = &reading->columns.spread;
    DateColumns columns;
    if (!check_values_are_no_dates(reading, error) || !find_columns(reading, &columns, error))
        return false;
    reading->timing.column = spread->count > 0 && spread->cycle != MONTHS ? -1 : columns.date;
    if (reading->timing.column < 0)
        return true;
    Conventions conventions = conventions_find(&reading->sheet, columns.date);
    Error fault;
    if (!date_entries(reading, columns, conventions.items[0], &fault)) {
        if (is_needed(reading->options))
            return FAIL(error, fault.status, "%s", fault.message);
        warnings_add(
            reading->warnings, WARNING_MISSING_CODE,
            "%s. Until then, every row is read in the file's order, and no gap or repeated "
            "date is seen",
            fault.message);
    }
    if (reading->timing.grain == GRAIN_NONE) {
        forget_dates(reading);
        return true;
    }
    drop_undated(reading);
    if (conventions.count > 1 && !bear_doubt(reading, &conventions, error))
        return false;
    drop_undated(reading);
    return true;
}
