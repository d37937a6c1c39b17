#include "table/values.h"

#include <math.h>

#include "table/cell.h"
#include "table/censoring.h"
#include "table/marks.h"
#include "table/report.h"

/* −999.000 shows that the point is decimal, once −999 is known for a code. */
static void note_cell(const Reading *reading, Marks *marks, Place place) {
    const char *cell = table_cell(place.row, place.column);
    bool has_comma = strchr(cell, ',') != NULL;
    double value;
    if (reading->codes.count > 0 && cell_read_number(cell, has_comma ? ',' : '.', &value) &&
        value < 0 && value == floor(value) && codes_find(&reading->codes, value) >= 0 &&
        strpbrk(cell, ".,"))
        *(has_comma ? &marks->proves_comma : &marks->proves_point) = place;
    else if (!request_is_missing(&reading->request, cell))
        marks_note(marks, place);
}

/* The rows of other products and stores are evidence too. */
static bool find_decimal_mark(Reading *reading, Error *error) {
    const ColumnSpread *spread = &reading->columns.spread;
    const Series *series = reading->request.series;
    reading->decimal_mark = reading->options->decimal;
    if (reading->decimal_mark)
        return true;
    Marks marks = {0};
    for (const TableRow *row = reading->sheet.first; row < reading->sheet.end; row++) {
        for (int place = 0; place < spread->count; place++)
            note_cell(reading, &marks, (Place){row, spread->columns[place]});
        for (int i = 0; i < reading->request.count; i++) {
            if (i == 0 || series[i].column != series[i - 1].column)
                note_cell(reading, &marks, (Place){row, series[i].column});
            if (series[i].censoring.is_ceiling)
                note_cell(reading, &marks, (Place){row, series[i].censoring.column});
        }
    }
    return marks_settle(&marks, &reading->sheet.table,
                        "Say which mark is decimal, with --decimal . or --decimal ,",
                        &reading->decimal_mark, error);
}

static bool reject_text(const Reading *reading, Place place, Error *error) {
    const char *cell = table_cell(place.row, place.column);
    if (!cell_is_number(cell) && spelling_is_date(cell))
        return REJECT(place, error,
                      "is a date, not a number. Choose another column with --column; or if a "
                      "spreadsheet made a date of the number, correct it");
    if (cell_is_number(cell))
        return REJECT(place, error, "is not a number if the decimal mark is '%c'; see --decimal",
                      reading->decimal_mark);
    return REJECT(place, error,
                  "is not a number. Correct it; or if it marks a missing value, give --missing "
                  "'%.60s'",
                  cell);
}

/* The value is NaN if it is missing. */
static bool read_cell(const Reading *reading, Place place, Suspicion *suspicion, double *value,
                      Error *error) {
    const Sheet *sheet = &reading->sheet;
    const char *cell = table_cell(place.row, place.column);
    double number;
    *value = NAN;
    if (request_is_missing(&reading->request, cell))
        return true;
    if (!cell_read_number(cell, reading->decimal_mark, &number))
        return reject_text(reading, place, error);
    if (strchr(cell, ' ') && !sheet->table.delimiter && !sheet->header.is_named)
        return REJECT(place, error,
                      "is ambiguous: it may be one number or two. Separate columns by a comma, a "
                      "semicolon or a tab");
    int code = codes_find(&reading->codes, number);
    if (code >= 0) {
        suspicion->declared_count +=
            reading->codes.declared_line && code == reading->codes.count - 1;
        return true;
    }
    codes_note(suspicion, number, place);
    *value = number;
    return true;
}

static bool check_value(const Noise *noise, Place place, double value, Error *error) {
    const char *objection = noise->family && !isnan(value) ? noise_objection(noise, value) : NULL;
    if (!objection)
        return true;
    Phrase cure = {0};
    if (codes_is_usual(value))
        phrase_list(&cure, ". If it marks a missing one, give --missing %s",
                    text_from_number(value).text);
    return REJECT(place, error, "is impossible for %s, which is %s: its values are %s%s",
                  noise->name, noise->family->name, objection, cure.text);
}

/* Only the sum must be possible: a receipt may be for a refund, or for half a portion. */
static bool check_sum(const Reading *reading, const Series *series, int step, double sum,
                      Error *error) {
    const Noise *noise = series->noise;
    const char *objection = noise->family && !isnan(sum) ? noise_objection(noise, sum) : NULL;
    if (!objection && !isinf(sum))
        return true;
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: column %d: the rows of the %s of %s add up to %g, which is impossible for %s: "
                "its values are %s",
                reading->sheet.table.name, series->column + 1,
                sum_by_names[reading->options->sum_by - 1],
                calendar_text(reading->history->days[step]).text, sum, noise->name,
                objection ? objection : "finite");
}

/* Each step starts as 0 if it is a sum, and otherwise as missing. A sum with a missing part is
 * missing, since it would be too low. Counts the steps that have a row. */
static bool read_steps(const Reading *reading, int index, double *steps, int *with_rows,
                       Error *error) {
    const Noise *noise = reading->request.series[index].noise;
    bool is_sum = reading->options->sum_by != SUM_BY_NOTHING;
    const double *marks = reading->request.series[index].censoring.marks;
    Suspicion suspicion = {0};
    int last_step = -1;
    fill(steps, is_sum ? 0 : NAN, (size_t)reading->history->steps);
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        if (!columns_row_is_for(&reading->columns, index, entry->row))
            continue;
        Place place = reading_place(reading, entry, index);
        double value;
        if (!read_cell(reading, place, &suspicion, &value, error) ||
            !censoring_read(reading, index, entry, value, error))
            return false;
        /* A shelf may hold half a unit, or none. */
        bool is_shelf = marks && marks[entry->step] != 0 && value >= 0;
        if (!is_sum && !is_shelf && !check_value(noise, place, value, error))
            return false;
        steps[entry->step] = is_sum ? steps[entry->step] + value : value;
        *with_rows += entry->step != last_step;
        last_step = entry->step;
    }
    codes_warn(&reading->codes, &suspicion, noise->name, reading->warnings);
    return true;
}

static bool read_series(const Reading *reading, int index, Error *error) {
    const History *history = reading->history;
    Series *series = &reading->request.series[index];
    int with_rows = 0;
    series->count = 0;
    series->values = ARENA_NEW(reading->arena, double, history->steps);
    if (!series->values)
        return error_no_memory(error);
    if (!read_steps(reading, index, series->values, &with_rows, error))
        return false;
    for (int step = 0; step < history->steps; step++) {
        double value = series->values[step];
        if (reading->options->sum_by && !check_sum(reading, series, step, value, error))
            return false;
        history->values[row_at(step, reading->request.count) + (size_t)index] = value;
        if (!isnan(value))
            series->values[series->count++] = value;
    }
    series->missing = history->steps - series->count;
    if (series->count == 0 || with_rows == 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s: column %d holds no value for %s%s",
                    reading->sheet.table.name, series->column + 1, series->noise->name,
                    reading->filter.count > 0 ? " in the rows that --where keeps" : "");
    report_heading(reading, series);
    series->summary = report_summary(reading, index, history->steps - with_rows);
    return series->summary || error_no_memory(error);
}

bool values_read(Reading *reading, Error *error) {
    History *history = reading->history;
    int count = reading->request.count;
    for (int i = 0; i < count; i++)
        if (!censoring_start(reading, i, error))
            return false;
    if (!find_decimal_mark(reading, error))
        return false;
    history->values = ARENA_NEW(reading->arena, double, row_at(history->steps, count));
    if (!history->values)
        return error_no_memory(error);
    for (int i = 0; i < count; i++)
        if (!read_series(reading, i, error))
            return false;
    return true;
}
