#include "table/censoring.h"

#include <math.h>

#include "table/cell.h"

/* A ceiling that was worked out as a sum may pass the value that reached it by this share. */
static const double ROUNDING = 1e-12;

bool censoring_start(const Reading *reading, int index, Error *error) {
    Series *series = &reading->request.series[index];
    Censoring *censoring = &series->censoring;
    const char *option = censoring->is_ceiling ? "--ceiling" : "--censored",
               *file = reading->sheet.table.name;
    if (!censoring->header)
        return true;
    if (reading->options->sum_by)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: %s cannot go with --sum-by, since a sum of censored values is not "
                    "censored at that sum. Give a row for each step",
                    file, option);
    if (reading->columns.spread.count > 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: %s needs a row for each step, but the periods run across this table", file,
                    option);
    if (censoring->is_shared && reading->request.count > 1 && !reading->columns.labels[index].name)
        return FAIL(
            error, EBOC_BAD_INPUT,
            "%s: each row holds several noises; say which one the column is for, as in %s %s=%s",
            file, option, series->noise->name, censoring->header);
    if (!sheet_choose(&reading->sheet, option, censoring->header, &censoring->column, error))
        return false;
    if (censoring->column == series->column)
        return FAIL(error, EBOC_BAD_INPUT, "%s: %s %s: column %d holds the values of %s themselves",
                    file, option, censoring->header, series->column + 1, series->noise->name);
    censoring->marks = ARENA_NEW(reading->arena, double, reading->history->steps);
    return censoring->marks || error_no_memory(error);
}

static bool read_answer(const Reading *reading, Place place, bool *is_yes, Error *error) {
    static const char *const yes[] = {"yes",  "y",   "true", "t",  "x",         "ja", "j",
                                      "wahr", "oui", "vrai", "si", "verdadero", NULL};
    static const char *const no[] = {"",       "no",  "n",    "false", "f", "nein",
                                     "falsch", "non", "faux", "falso", NULL};
    const char *cell = table_cell(place.row, place.column);
    double number = -1;
    if (!cell_read_number(cell, reading->decimal_mark, &number) &&
        !cell_read_number(cell, '.', &number))
        number = cell_is_one_of(cell, yes) ? 1 : cell_is_one_of(cell, no) ? 0 : -1;
    *is_yes = number == 1;
    return number == 0 || number == 1 ||
           REJECT(place, error,
                  "does not say whether the row sold out, as --censored needs. Write 1 or yes, and "
                  "0, no or nothing; for a column of stock, use --ceiling");
}

static bool read_ceiling(const Reading *reading, Place place, double value, bool *is_reached,
                         Error *error) {
    const char *cell = table_cell(place.row, place.column);
    double ceiling;
    if (request_is_missing(&reading->request, cell) ||
        !cell_read_number(cell, reading->decimal_mark, &ceiling) ||
        codes_find(&reading->codes, ceiling) >= 0)
        return REJECT(place, error,
                      "is no ceiling, so it is not known whether the row sold out. Give a number, "
                      "or leave the row's value empty too");
    *is_reached = value >= ceiling - ROUNDING * fabs(ceiling);
    return true;
}

bool censoring_read(const Reading *reading, int series, const Entry *entry, double value,
                    Error *error) {
    Censoring *censoring = &reading->request.series[series].censoring;
    Place place = {entry->row, censoring->column};
    bool is_censored = false;
    if (!censoring->marks || isnan(value))
        return true;
    if (!(censoring->is_ceiling ? read_ceiling(reading, place, value, &is_censored, error)
                                : read_answer(reading, place, &is_censored, error)))
        return false;
    censoring->marks[entry->step] = is_censored;
    censoring->count += is_censored;
    return true;
}
