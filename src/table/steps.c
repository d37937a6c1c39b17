#include "table/steps.h"

#include "table/periods.h"

/* A longer time with no row comes from a mistyped year, and would swamp the sums with zeros. */
enum { MOST_EMPTY_YEARS = 10, MOST_EMPTY_DAYS = 366 * MOST_EMPTY_YEARS };

/* The first day of the sum that holds a day, and that of the next sum. */
static int start_of(SumBy sum_by, int day) {
    return sum_by == SUM_BY_MONTH  ? calendar_month_start(calendar_months(day))
           : sum_by == SUM_BY_WEEK ? day - calendar_weekday(day)
                                   : day;
}

static int start_after(SumBy sum_by, int day) {
    return sum_by == SUM_BY_MONTH ? calendar_month_start(calendar_months(day) + 1)
                                  : start_of(sum_by, day) + (sum_by == SUM_BY_WEEK ? WEEKDAYS : 1);
}

/* A model of Monday to Friday has no step for a Sunday. */
static bool is_in_model(const Seasons *seasons, SumBy sum_by, int day) {
    if (seasons->cycle == WEEKDAYS && sum_by == SUM_BY_DAY)
        return seasons->periods[calendar_weekday(day)] >= 0;
    return seasons->cycle != MONTHS || seasons->periods[calendar_months(day) % MONTHS] >= 0;
}

static bool check_summable(const Reading *reading, Error *error) {
    static const Grain grains[] = {
        [SUM_BY_DAY] = GRAIN_DAY, [SUM_BY_WEEK] = GRAIN_WEEK, [SUM_BY_MONTH] = GRAIN_MONTH};
    SumBy sum_by = reading->options->sum_by;
    Grain grain = reading->timing.grain;
    if (grain == GRAIN_NONE)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: --sum-by %s needs dates, and no column plainly holds them. Name one with "
                    "--date",
                    reading->sheet.table.name, sum_by_names[sum_by - 1]);
    return grain == GRAIN_DAY || grain == grains[sum_by] ||
           REJECT((Place){reading->entries->row, reading->timing.column}, error,
                  "does not lie within one %s, as --sum-by needs", sum_by_names[sum_by - 1]);
}

static bool check_no_stray_date(const Reading *reading, Error *error) {
    const Entry *entries = reading->entries;
    for (int i = 1; i < reading->entry_count; i++)
        if (entries[i].day - entries[i - 1].day > MOST_EMPTY_DAYS)
            return REJECT(
                (Place){entries[i].row, reading->timing.column}, error,
                "comes over %d years after the date before it, in %s, and --sum-by "
                "would fill that time with zeros. Correct the date that is wrong",
                MOST_EMPTY_YEARS,
                table_describe((Place){entries[i - 1].row, reading->timing.column}, entries[i].row)
                    .text);
    return true;
}

/* Exports that overlap would count their common rows twice. */
static void check_no_overlap(const Reading *reading) {
    const Entry *entries = reading->entries;
    for (int i = 1; i < reading->entry_count; i++) {
        const Origin *earlier = entries[i - 1].row->origin, *later = entries[i].row->origin;
        if (earlier == later || entries[i].day != entries[i - 1].day)
            continue;
        warnings_add(reading->warnings, WARNING_REPEATED_DATES,
                     "%s and %s both have rows for %s, and all of them were added up. If the files "
                     "overlap, remove the rows that come twice",
                     earlier->name, later->name, calendar_text(entries[i].day).text);
        return;
    }
}

/* Only counts the steps, unless it is given room for their days. */
static void walk_sums(Reading *reading, int *days) {
    SumBy sum_by = reading->options->sum_by;
    Seasons seasons = periods_seasons(reading->options);
    Entry *entry = reading->entries, *end = entry + reading->entry_count;
    int steps = 0;
    for (int start = start_of(sum_by, entry->day), next; entry < end; start = next) {
        next = start_after(sum_by, start);
        if (entry->day >= next && !is_in_model(&seasons, sum_by, start))
            continue;
        for (; entry < end && entry->day < next; entry++)
            entry->step = steps;
        if (days)
            days[steps] = start;
        steps++;
    }
    reading->history->steps = steps;
}

static bool form_sums(Reading *reading, Error *error) {
    SumBy sum_by = reading->options->sum_by;
    History *history = reading->history;
    if (!check_no_stray_date(reading, error))
        return false;
    check_no_overlap(reading);
    walk_sums(reading, NULL);
    history->days = ARENA_NEW(reading->arena, int, history->steps);
    if (!history->days)
        return error_no_memory(error);
    int first = reading->entries->day, last = reading->entries[reading->entry_count - 1].day;
    bool has_days = reading->timing.grain == GRAIN_DAY;
    reading->timing.starts_late = has_days && first > start_of(sum_by, first);
    reading->timing.ends_early = has_days && last + 1 < start_after(sum_by, last);
    walk_sums(reading, history->days);
    return true;
}

/* One row of another product stays on each day that has no other: that day's value is missing. */
static void drop_unwanted(Reading *reading) {
    Entry *entries = reading->entries;
    Seasons seasons = periods_seasons(reading->options);
    int kept = 0;
    for (int first = 0, end; first < reading->entry_count; first = end) {
        int kept_before = kept;
        for (end = first; end < reading->entry_count && entries[end].day == entries[first].day;)
            end++;
        for (int i = first; i < end; i++)
            if (entries[i].is_wanted)
                entries[kept++] = entries[i];
        if (kept == kept_before && is_in_model(&seasons, SUM_BY_DAY, entries[first].day))
            entries[kept++] = entries[first];
    }
    reading->entry_count = kept;
}

/* A spread is empty from the present on. */
static void drop_future(Reading *reading) {
    while (reading->columns.spread.count > 0 && reading->entry_count > 1) {
        Place last = reading_place(reading, &reading->entries[reading->entry_count - 1], 0);
        if (!request_is_missing(&reading->request, table_cell(last.row, last.column)))
            break;
        reading->entry_count--;
    }
}

static bool is_same_time(const Entry *a, const Entry *b) {
    return a->day == b->day && a->second == b->second && a->period == b->period;
}

/* Rows of the same time share a step, as long as they are for different series. Without dates, all
 * rows have the same time, so the nth row of each series is in the nth step. */
static bool form_rows(Reading *reading, Error *error) {
    History *history = reading->history;
    int count = reading->request.count, first_of_time = 0;
    bool is_dated = reading->timing.grain != GRAIN_NONE;
    int *first_free = ARENA_NEW(reading->scratch, int, count); /* the step, for each series */
    if (!first_free)
        return error_no_memory(error);
    for (Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        if (count == 0 || (is_dated && entry > reading->entries && !is_same_time(entry, entry - 1)))
            first_of_time = history->steps;
        entry->step = first_of_time;
        for (int i = 0; i < count; i++)
            if (columns_row_is_for(&reading->columns, i, entry->row))
                entry->step = larger_int(entry->step, first_free[i]);
        for (int i = 0; i < count; i++)
            if (columns_row_is_for(&reading->columns, i, entry->row))
                first_free[i] = entry->step + 1;
        history->steps = larger_int(history->steps, entry->step + 1);
    }
    if (!is_dated || reading->timing.is_doubtful)
        return true;
    history->days = ARENA_NEW(reading->arena, int, history->steps);
    if (!history->days)
        return error_no_memory(error);
    for (int i = 0; i < reading->entry_count; i++)
        history->days[reading->entries[i].step] = reading->entries[i].day;
    return true;
}

bool steps_form(Reading *reading, Error *error) {
    if (reading->options->sum_by && !check_summable(reading, error))
        return false;
    if (!reading->options->sum_by)
        drop_unwanted(reading);
    if (reading->entry_count == 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s: no row is left to read", reading->sheet.table.name);
    drop_future(reading);
    return reading->options->sum_by ? form_sums(reading, error) : form_rows(reading, error);
}
