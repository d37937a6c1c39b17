#include "table/report.h"

#include <math.h>

#include "table/cell.h"
#include "table/periods.h"

static const char *plural(long long count) {
    return count == 1 ? "" : "s";
}

static Interval range_of(const Series *series) {
    Interval range = {INFINITY, -INFINITY};
    for (int i = 0; i < series->count; i++)
        range = (Interval){smaller(range.low, series->values[i]),
                           larger(range.high, series->values[i])};
    return range;
}

static Phrase describe_column(const Sheet *sheet, int column) {
    Phrase phrase = {0};
    if (*sheet_heading(sheet, column))
        phrase_list(&phrase, "%d ('%s')", column + 1, sheet_heading(sheet, column));
    else
        phrase_list(&phrase, "%d", column + 1);
    return phrase;
}

static Phrase describe_source(const Reading *reading, int index) {
    const Sheet *sheet = &reading->sheet;
    const ColumnSpread *spread = &reading->columns.spread;
    Phrase source = {0}, first = describe_column(sheet, reading->request.series[index].column);
    if (spread->count > 0) {
        int last = spread->columns[(spread->first + spread->count - 1) % spread->count];
        phrase_list(&source, "columns %s to %s", first.text, describe_column(sheet, last).text);
    } else {
        phrase_list(&source, "column %s", first.text);
    }
    return source;
}

static Phrase describe_rows(const Reading *reading, int index) {
    const TableOptions *options = reading->options;
    const Label *label = &reading->columns.labels[index];
    Phrase rows = {0};
    if (label->name)
        phrase_list(&rows, "where column %s is '%s'",
                    describe_column(&reading->sheet, label->column).text, label->name);
    for (int i = 0; i < options->where_count; i++)
        phrase_list(&rows, "where %s", options->where[i]);
    if (options->sum_by)
        phrase_list(&rows, "summed by %s", sum_by_names[options->sum_by - 1]);
    return rows;
}

static Phrase describe_censoring(const Reading *reading, const Censoring *censoring) {
    Phrase phrase = {0};
    if (censoring->marks)
        phrase_list(&phrase, "; %d censored, by column %s", censoring->count,
                    describe_column(&reading->sheet, censoring->column).text);
    return phrase;
}

static Phrase describe_dates(const Reading *reading) {
    const History *history = reading->history;
    Phrase dates = {0};
    if (history->days)
        phrase_list(&dates, "; dates %s to %s", calendar_text(history->days[0]).text,
                    calendar_text(history->days[history->steps - 1]).text);
    if (reading->timing.has_clock_periods)
        phrase_list(&dates, "periods by the clock");
    return dates;
}

static void list_sum_cautions(const Reading *reading, int rowless, Phrase *cautions) {
    const Timing *timing = &reading->timing;
    const char *unit = sum_by_names[reading->options->sum_by - 1];
    if (rowless > 0)
        phrase_list(cautions, "counted %d %s%s with no row as 0", rowless, unit, plural(rowless));
    if (timing->starts_late)
        phrase_list(cautions, "the first %s has no row before %s", unit,
                    calendar_text(reading->entries->day).text);
    if (timing->ends_early)
        phrase_list(cautions, "the last %s has no row after %s", unit,
                    calendar_text(reading->entries[reading->entry_count - 1].day).text);
}

/* A row that was left out, though its cell holds the name that was sought: as "bread (old)" does.
 */
static void list_near_miss(const Reading *reading, int column, const char *name, Phrase *cautions) {
    const Sheet *sheet = &reading->sheet;
    for (const TableRow *row = sheet->first; *name && row < sheet->end; row++) {
        const char *cell = table_cell(row, column);
        if (!cell_has_word(cell, (const char *[]){name, NULL}) || cell_has_label(cell, name))
            continue;
        phrase_list(cautions, "did not take '%.40s' in %s for '%.40s'", cell,
                    table_describe((Place){row, column}, sheet->first).text, name);
        return;
    }
}

/* They may explain a step that has no row. */
static void list_near_misses(const Reading *reading, const Label *label, Phrase *cautions) {
    if (label->name && !cell_is_number(label->name))
        list_near_miss(reading, label->column, label->name, cautions);
    for (int i = 0; i < reading->filter.count; i++) {
        RowCondition condition = reading->filter.conditions[i];
        if (!cell_is_number(condition.value))
            list_near_miss(reading, condition.column, condition.value, cautions);
    }
}

static Phrase list_cautions(const Reading *reading, int index, int rowless) {
    const Series *series = &reading->request.series[index];
    const Sheet *sheet = &reading->sheet;
    const Timing *timing = &reading->timing;
    const TableOptions *options = reading->options;
    Phrase cautions = {0};
    int missing = series->missing - (options->sum_by ? 0 : rowless);
    if (missing > 0)
        phrase_list(&cautions,
                    options->sum_by ? "skipped %d sum%s with a missing cell"
                                    : "skipped %d missing cell%s",
                    missing, plural(missing));
    if (options->sum_by)
        list_sum_cautions(reading, rowless, &cautions);
    else if (rowless > 0)
        phrase_list(&cautions, "skipped %d step%s with no row for it%s", rowless, plural(rowless),
                    timing->grain == GRAIN_DAY ? " (--sum-by day counts them as 0)" : "");
    bool is_by_place = options->period_count > 1 && reading->period_column < 0 &&
                       reading->columns.spread.count == 0 && !periods_seasons(options).cycle &&
                       !timing->has_clock_periods;
    if (timing->gaps > 0)
        phrase_list(&cautions, "the dates have %d gap%s of %lld step%s in all%s", timing->gaps,
                    plural(timing->gaps), timing->skipped_steps, plural(timing->skipped_steps),
                    is_by_place ? " (periods go by the rows' places, which a gap shifts)" : "");
    if (rowless > 0 || timing->gaps > 0)
        list_near_misses(reading, &reading->columns.labels[index], &cautions);
    if (timing->is_doubtful)
        phrase_list(&cautions,
                    "the dates in column %d do not settle day and month (only their order is used)",
                    timing->column + 1);
    int below = sheet->header.row ? (int)(sheet->first - sheet->header.row) - 1 : 0;
    if (below > 0)
        phrase_list(&cautions, "took %d row%s below the header for units or headings", below,
                    plural(below));
    return cautions;
}

const char *report_summary(const Reading *reading, int index, int rowless) {
    const Series *series = &reading->request.series[index];
    Interval range = range_of(series);
    Phrase rows = describe_rows(reading, index), cautions = list_cautions(reading, index, rowless);
    return arena_format(
        reading->arena, "%s: read %d values from %s of %s%s%s: mean %g, range %g to %g%s%s%s%s",
        series->noise->name, series->count, describe_source(reading, index).text,
        reading->sheet.table.name, *rows.text ? ", " : "", rows.text,
        sum_of(series->values, series->count) / series->count, range.low, range.high,
        describe_censoring(reading, &series->censoring).text, describe_dates(reading).text,
        *cautions.text ? "; warning: " : "", cautions.text);
}

/* As "l2" or "O.5", with a letter for a digit; or as "about 12", which ends in a number of the
 * values' size. The 3 of "m3" and the year of "sales 2024" are not such. */
static bool is_spoilt_number(const char *heading, char mark, Interval range) {
    enum { SIZE_FACTOR = 3 }; /* how far beyond the others one more value may well lie */
    const char *digits = strpbrk(heading, "0123456789");
    if (!digits)
        return cell_is_one_of(heading, (const char *[]){"none", "missing", "unknown", "closed",
                                                        "error", "nil", "n.a.", "n/d", NULL});
    if (!heading[strspn(heading, "0123456789.,lIOo")])
        return true;
    double value;
    bool is_in_word = digits > heading &&
                      (digits[-1] == '_' || ((digits[-1] | 32) >= 'a' && (digits[-1] | 32) <= 'z'));
    return !is_in_word && !cell_is_number(heading) && cell_read_number(digits, mark, &value) &&
           value <= SIZE_FACTOR * larger(range.high, -range.low) &&
           value >= range.low / SIZE_FACTOR;
}

void report_heading(const Reading *reading, const Series *series) {
    const Sheet *sheet = &reading->sheet;
    const TableRow *header = sheet->header.row;
    if (!header || sheet->header.is_named || reading->columns.spread.count > 0)
        return;
    const char *heading = table_cell(header, series->column);
    if (is_spoilt_number(heading, reading->decimal_mark, range_of(series)))
        warnings_add(reading->warnings, WARNING_MISSING_CODE,
                     "%s: row %d, column %d: '%.60s' was taken for a heading, but may be a spoilt "
                     "value of %s. Correct it, or give --missing '%.60s'; if it is the heading, "
                     "give --column '%s=%.60s'",
                     sheet->table.name, header->line, series->column + 1, heading,
                     series->noise->name, heading, series->noise->name, heading);
}
