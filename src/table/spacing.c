#include "table/spacing.h"

#include "table/cell.h"
#include "table/order.h"
#include "table/periods.h"

/* The first trading days of two months can be this close. */
enum { SHORTEST_MONTH = 26 };

/* Fewer equal intervals than this may be chance. */
enum { FEWEST_EVEN_INTERVALS = 3 };

/* An interval this many times the usual one has lost a step. */
static const double GAP_FACTOR = 1.5;

/* The times of the steps, in one unit. */
typedef struct {
    int64_t *times;
    int64_t pace; /* the usual interval, or 0 if there is none */
    int intervals, even_intervals;
} Clock;

/* The pace is the lower quartile of the intervals, which neither many gaps nor a few extra rows
 * will move. */
static bool find_pace(const Reading *reading, Clock *clock, Error *error) {
    int steps = reading->history->steps, count = 0;
    Arena arena = {0};
    Ranked *intervals = ARENA_NEW(&arena, Ranked, steps);
    if (!intervals)
        return error_no_memory(error);
    for (int step = 1; step < steps; step++)
        if (clock->times[step] > clock->times[step - 1])
            intervals[count++].key = clock->times[step] - clock->times[step - 1];
    bool ok = order_sort(intervals, count, error);
    *clock = (Clock){clock->times, intervals[(count - 1) / 4].key, count, 0};
    for (int i = 0; i < count; i++)
        clock->even_intervals += intervals[i].key == clock->pace;
    arena_free(&arena);
    return ok;
}

static void set_to_seconds(const Reading *reading, Clock *clock) {
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++)
        clock->times[entry->step] = (int64_t)entry->day * DAY_SECONDS + entry->second;
}

/* Two receipts a day at the same times have as many equal intervals, but never two in a row. */
static bool keeps_pace(const Clock *clock, int steps) {
    int64_t before = 0;
    for (int step = 1; step < steps; step++) {
        int64_t interval = clock->times[step] - clock->times[step - 1];
        if (interval == clock->pace && before == clock->pace)
            return true;
        before = interval > 0 ? interval : before;
    }
    return false;
}

/* Readings by the hour are regular, as receipts are not. */
bool spacing_find_hours(Reading *reading, Error *error) {
    int steps = reading->history->steps;
    if (reading->timing.grain == GRAIN_NONE || reading->options->sum_by)
        return true;
    Clock clock = {.times = ARENA_NEW(reading->scratch, int64_t, steps)};
    if (!clock.times)
        return error_no_memory(error);
    set_to_seconds(reading, &clock);
    if (!find_pace(reading, &clock, error))
        return false;
    if (clock.pace > DAY_SECONDS / 2)
        return true;
    reading->timing.has_hours = clock.even_intervals >= FEWEST_EVEN_INTERVALS &&
                                2 * clock.even_intervals >= clock.intervals &&
                                keeps_pace(&clock, steps);
    if (reading->timing.has_hours || clock.even_intervals == clock.intervals)
        reading->timing.pace = (int)clock.pace;
    return true;
}

/* Sets the clock to days, or to months if the steps are such, and finds the natural cycle. */
static bool find_calendar(Reading *reading, Clock *clock, Error *error) {
    History *history = reading->history;
    for (int step = 0; step < history->steps; step++)
        clock->times[step] = history->days[step];
    if (!find_pace(reading, clock, error))
        return false;
    SumBy sum_by = reading->options->sum_by;
    bool has_months = sum_by == SUM_BY_MONTH || reading->timing.grain >= GRAIN_MONTH;
    if (!has_months && clock->pace >= SHORTEST_MONTH) {
        has_months = true;
        for (int step = 1; step < history->steps; step++)
            has_months &=
                history->days[step] == history->days[step - 1] ||
                calendar_months(history->days[step]) > calendar_months(history->days[step - 1]);
    }
    if (!has_months) {
        history->natural_cycle = clock->pace == 1 || sum_by == SUM_BY_DAY ? WEEKDAYS : 0;
        return true;
    }
    for (int step = 0; step < history->steps; step++)
        clock->times[step] = calendar_months(history->days[step]);
    if (!find_pace(reading, clock, error))
        return false;
    history->natural_cycle = clock->pace == 1 || sum_by == SUM_BY_MONTH ? MONTHS : 0;
    return true;
}

/* Friday to Monday is no gap in a model of five weekdays. */
static bool is_next_season(const Reading *reading, int cycle, int step, int64_t interval) {
    const History *history = reading->history;
    int next = (history->periods[step - 1] + 1) % larger_int(reading->options->period_count, 1);
    return cycle && cycle == history->natural_cycle && interval <= cycle &&
           history->periods[step] == next;
}

static void find_gaps(Reading *reading, const Clock *clock) {
    History *history = reading->history;
    int cycle = periods_seasons(reading->options).cycle;
    for (int step = 1; step < history->steps && clock->pace > 0; step++) {
        int64_t interval = clock->times[step] - clock->times[step - 1];
        if ((double)interval <= GAP_FACTOR * (double)clock->pace ||
            is_next_season(reading, cycle, step, interval))
            continue;
        history->follows[step] = false;
        reading->timing.gaps++;
        reading->timing.skipped_steps += (interval + clock->pace / 2) / clock->pace - 1;
    }
}

/* The column that tells two rows apart, with words before numbers; or −1. */
static int find_difference(const Reading *reading, const TableRow *a, const TableRow *b) {
    int found = -1;
    for (int column = 0; column < a->width; column++) {
        const char *cell = a->cells[column];
        if (column == reading->timing.column || !*cell ||
            cell_has_name(cell, table_cell(b, column)) ||
            columns_include(&reading->columns, &reading->request, column))
            continue;
        if (!cell_resembles_value(cell))
            return column;
        bool names_a_place = cell_has_word(
            sheet_heading(&reading->sheet, column),
            (const char *[]){"store", "shop", "site", "station", "product", "item", "sku", NULL});
        found = found < 0 && names_a_place ? column : found;
    }
    return found;
}

static void warn_of_repeats(const Reading *reading, const Entry *earlier, const Entry *later,
                            int repeats) {
    Grain grain = reading->timing.grain;
    int column = find_difference(reading, earlier->row, later->row);
    Phrase cures = {0};
    if (column >= 0 && *sheet_heading(&reading->sheet, column))
        phrase_list(&cures, "choose rows, as with --where '%.60s=%.60s'",
                    sheet_heading(&reading->sheet, column), earlier->row->cells[column]);
    else
        phrase_list(&cures, "choose rows with --where COLUMN=VALUE");
    if (grain <= GRAIN_MONTH)
        phrase_list(&cures, "or add them up with --sum-by %s", sum_by_names[grain - GRAIN_DAY]);
    Phrase rows = {0};
    if (earlier->row->origin == later->row->origin)
        phrase_list(&rows, "%s: rows %d and %d, column %d", earlier->row->origin->name,
                    earlier->row->line, later->row->line, reading->timing.column + 1);
    else
        phrase_list(&rows, "%s, and %s",
                    table_describe((Place){earlier->row, reading->timing.column}, NULL).text,
                    table_describe((Place){later->row, reading->timing.column}, NULL).text);
    warnings_add(reading->warnings, WARNING_REPEATED_DATES,
                 "%s: the date '%.60s' repeats, and each row was taken "
                 "for a step of its own (%d of %d steps repeat a date). If they are not, %s",
                 rows.text, table_cell(earlier->row, reading->timing.column), repeats,
                 reading->history->steps, cures.text);
}

/* As with a row for each of a day's shifts. */
static bool days_are_cycles(const Reading *reading) {
    const History *history = reading->history;
    for (int step = 1; history->days && step < history->steps; step++)
        if ((history->days[step] != history->days[step - 1]) != (history->periods[step] == 0))
            return false;
    return history->days && history->next_period == 0 && reading->options->period_count > 1;
}

/* Different periods explain a repeated date. So do different times, if they are regular. */
static void check_repeats(const Reading *reading) {
    bool has_times =
        reading->timing.has_hours || reading->timing.has_clock_periods || days_are_cycles(reading);
    const Entry *before = reading->entries, *earlier = NULL, *later = NULL;
    int repeats = 0;
    for (const Entry *entry = before; entry < reading->entries + reading->entry_count; entry++) {
        if (entry->step <= before->step)
            continue;
        bool is_later =
            entry->second != before->second || entry->is_second_pass != before->is_second_pass;
        if (entry->day == before->day && entry->period == before->period &&
            !(has_times && is_later) && repeats++ == 0) {
            earlier = before;
            later = entry;
        }
        before = entry;
    }
    if (repeats > 0)
        warn_of_repeats(reading, earlier, later, repeats);
}

/* In the model, the period moves on with every step. */
static void check_steps_fit_periods(const Reading *reading) {
    const History *history = reading->history;
    int cycle = periods_seasons(reading->options).cycle;
    bool is_finer = cycle == WEEKDAYS && reading->timing.has_hours;
    for (int step = 1; cycle == MONTHS && step < history->steps && !is_finer; step++)
        is_finer = history->days[step] != history->days[step - 1] &&
                   calendar_months(history->days[step]) == calendar_months(history->days[step - 1]);
    const char *unit = cycle == MONTHS ? "month" : "day";
    if (is_finer)
        warnings_add(reading->warnings, WARNING_REPEATED_DATES,
                     "%s: column %d: a step of the model is a %s, but several steps of the table "
                     "fall in one, and each was taken for a whole %s. Add them up with --sum-by %s",
                     reading->sheet.table.name, reading->timing.column + 1, unit, unit, unit);
}

static bool place_in_cycle(Reading *reading, Error *error) {
    History *history = reading->history;
    const ColumnSpread *spread = &reading->columns.spread;
    if (spread->cycle)
        history->natural_cycle = spread->cycle;
    if (!history->natural_cycle)
        return true;
    bool has_months = history->natural_cycle == MONTHS;
    history->natural_names = has_months ? month_names : weekday_names;
    history->natural_periods = ARENA_NEW(reading->arena, int, history->steps);
    if (!history->natural_periods)
        return error_no_memory(error);
    for (int step = 0; history->days && step < history->steps; step++)
        history->natural_periods[step] = has_months ? calendar_months(history->days[step]) % MONTHS
                                                    : calendar_weekday(history->days[step]);
    for (int i = 0; spread->cycle && i < reading->entry_count; i++)
        history->natural_periods[reading->entries[i].step] = reading->entries[i].place;
    return true;
}

bool spacing_study(Reading *reading, Error *error) {
    History *history = reading->history;
    history->follows = ARENA_NEW(reading->arena, bool, history->steps);
    Clock clock = {.times = ARENA_NEW(reading->scratch, int64_t, history->steps)};
    if (!history->follows || !clock.times)
        return error_no_memory(error);
    for (int step = 1; step < history->steps; step++)
        history->follows[step] = true;
    if (reading->timing.grain != GRAIN_NONE && !reading->options->sum_by)
        check_repeats(reading);
    if (history->days) {
        if (reading->timing.has_hours || reading->timing.has_clock_periods) {
            set_to_seconds(reading, &clock);
            clock.pace = reading->timing.pace;
        } else if (!find_calendar(reading, &clock, error)) {
            return false;
        }
        if (!reading->options->sum_by)
            find_gaps(reading, &clock);
        check_steps_fit_periods(reading);
    }
    return place_in_cycle(reading, error);
}
