#include "table/periods.h"

#include "table/cell.h"
#include "table/clock.h"

static int place_named(int cycle, const char *name) {
    return cycle == MONTHS ? calendar_month_named(name) : calendar_weekday_named(name);
}

static bool name_seasons(const TableOptions *options, int cycle, Seasons *seasons) {
    seasons->cycle = cycle;
    for (int place = 0; place < MONTHS; place++)
        seasons->periods[place] = -1;
    for (int period = 0; period < options->period_count; period++) {
        int place = place_named(cycle, options->periods[period]);
        if (place < 0 || seasons->periods[place] >= 0)
            return false;
        seasons->periods[place] = period;
    }
    return options->period_count > 0;
}

Seasons periods_seasons(const TableOptions *options) {
    Seasons seasons;
    if (!name_seasons(options, MONTHS, &seasons) && !name_seasons(options, WEEKDAYS, &seasons))
        seasons.cycle = 0;
    return seasons;
}

bool periods_find_columns(Reading *reading, Error *error) {
    const Sheet *sheet = &reading->sheet;
    const TableOptions *options = reading->options;
    int *period = &reading->period_column, *regime = &reading->regime_column;
    bool is_spread = reading->columns.spread.count > 0;
    *period = options->period_count > 0 && !is_spread ? sheet_find(sheet, "period") : -1;
    *regime = options->regime_count > 0 ? sheet_find(sheet, "regime") : -1;
    if (*period >= 0 && sheet_mostly(sheet, *period, spelling_is_date))
        *period = -1; /* statistical offices head their dates so */
    return (*period < 0 || sheet_check_unique(sheet, "period", error)) &&
           (*regime < 0 || sheet_check_unique(sheet, "regime", error));
}

static bool is_weekday(const char *cell) {
    return calendar_weekday_named(cell) >= 0;
}

static bool is_month(const char *cell) {
    return calendar_month_named(cell) >= 0 || cell_position(cell, MONTHS) >= 0;
}

/* Without dates, a column of weekdays or months says more than a row's place does. */
static int find_season_column(const Sheet *sheet, int cycle) {
    int month = sheet_find(sheet, "month");
    if (cycle == MONTHS)
        return month >= 0 && sheet_mostly(sheet, month, is_month) ? month : -1;
    int day = sheet_find_any(sheet, (const char *[]){"weekday", "day of week", "day", NULL});
    return day >= 0 && sheet_mostly(sheet, day, is_weekday) ? day : -1;
}

/* By name, or else by number from 1; −1 if it is neither. Rows tend to follow the names' order, so
 * the search starts at the last one found. */
static int find_among(const char *cell, const char *const *names, int count, int last) {
    for (int i = 0; i < count; i++)
        if (cell_has_label(cell, names[(last + i) % count]))
            return (last + i) % count;
    return cell_position(cell, count);
}

static bool reject_name(Place place, const char *kind, const char *const *names, int count,
                        Error *error) {
    Phrase known = {0};
    for (int i = 0; i < count; i++)
        phrase_list(&known, "%s", names[i]);
    return REJECT(place, error, "is not a %s of the model; those are %s, or their numbers from 1",
                  kind, known.text);
}

static bool read_periods(Reading *reading, Error *error) {
    const TableOptions *options = reading->options;
    Seasons seasons = periods_seasons(options);
    int column = reading->period_column, last = 0;
    bool numbers_months = cell_has_name(sheet_heading(&reading->sheet, column), "month");
    for (Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        const char *cell = table_cell(entry->row, column);
        int place = seasons.cycle ? place_named(seasons.cycle, cell) : -1;
        place = place < 0 && numbers_months ? cell_position(cell, MONTHS) : place;
        entry->period = place >= 0
                            ? seasons.periods[place]
                            : find_among(cell, options->periods, options->period_count, last);
        if (entry->period < 0 && entry->is_wanted)
            return reject_name((Place){entry->row, column}, "period", options->periods,
                               options->period_count, error);
        last = larger_int(entry->period, 0);
    }
    return true;
}

static bool read_regimes(Reading *reading, Error *error) {
    const TableOptions *options = reading->options;
    for (Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        Place place = {entry->row, reading->regime_column};
        const char *cell = table_cell(place.row, place.column);
        entry->regime = find_among(cell, options->regimes, options->regime_count, 0);
        if (entry->regime < 0 && entry->is_wanted && !request_is_missing(&reading->request, cell))
            return reject_name(place, "regime", options->regimes, options->regime_count, error);
    }
    return true;
}

bool periods_read_stated(Reading *reading, Error *error) {
    int cycle = periods_seasons(reading->options).cycle;
    if (reading->period_column < 0 && cycle && reading->timing.grain == GRAIN_NONE &&
        reading->columns.spread.count == 0)
        reading->period_column = find_season_column(&reading->sheet, cycle);
    return (reading->period_column < 0 || read_periods(reading, error)) &&
           (reading->regime_column < 0 || read_regimes(reading, error));
}

/* The rows that make up one step must agree. */
static bool state(const Entry *entry, int column, const char *const *names, int stated, int *steps,
                  Error *error) {
    int *known = &steps[entry->step];
    if (stated < 0 || (*known >= 0 && !entry->is_wanted))
        return true;
    if (*known >= 0 && *known != stated)
        return REJECT((Place){entry->row, column}, error,
                      "differs from '%s' in another row of the same step. Correct it, or keep the "
                      "rows apart with --where",
                      names[*known]);
    *known = stated;
    return true;
}

/* The rows that are read speak first. Another product's only fill in. */
static bool gather_stated(const Reading *reading, Error *error) {
    const TableOptions *options = reading->options;
    const History *history = reading->history;
    for (int pass = 0; pass < 2; pass++)
        for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
             entry++) {
            if (entry->is_wanted != (pass == 0))
                continue;
            if (!state(entry, reading->period_column, options->periods, entry->period,
                       history->periods, error))
                return false;
            if (history->regimes && !state(entry, reading->regime_column, options->regimes,
                                           entry->regime, history->regimes, error))
                return false;
        }
    return true;
}

static bool check_grain(const Reading *reading, int cycle, Error *error) {
    Grain grain = reading->timing.grain;
    SumBy sum_by = reading->options->sum_by;
    if (cycle == WEEKDAYS && sum_by > SUM_BY_DAY)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: the model's periods are weekdays, so --sum-by %s does not fit; give "
                    "--sum-by day",
                    reading->sheet.table.name, sum_by_names[sum_by - 1]);
    return grain <= (cycle == WEEKDAYS ? GRAIN_DAY : GRAIN_MONTH) ||
           REJECT((Place){reading->entries->row, reading->timing.column}, error,
                  "names no %s, as the model's periods do. Add a column named period",
                  cycle == WEEKDAYS ? "weekday" : "month");
}

static int place_of_day(int cycle, int day) {
    return cycle == WEEKDAYS ? calendar_weekday(day) : calendar_months(day) % MONTHS;
}

static bool assign_by_date(Reading *reading, const Seasons *seasons, Error *error) {
    History *history = reading->history;
    if (!check_grain(reading, seasons->cycle, error))
        return false;
    for (int step = 0; step < history->steps; step++)
        history->periods[step] =
            seasons->periods[place_of_day(seasons->cycle, history->days[step])];
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        int place = place_of_day(seasons->cycle, entry->day);
        if (entry->is_wanted && seasons->periods[place] < 0)
            return REJECT((Place){entry->row, reading->timing.column}, error,
                          "falls on '%s', which is not a period of the model. Add the period, or "
                          "leave such rows out",
                          (seasons->cycle == WEEKDAYS ? weekday_names : month_names)[place]);
    }
    return true;
}

static bool assign_by_heading(Reading *reading, const Seasons *seasons, Error *error) {
    const ColumnSpread *spread = &reading->columns.spread;
    const TableOptions *options = reading->options;
    bool is_by_name = spread->cycle && spread->cycle == seasons->cycle;
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        int period = is_by_name ? seasons->periods[entry->place] : entry->place;
        if (period < 0 || (spread->cycle && seasons->cycle && !is_by_name))
            return reject_name((Place){reading->sheet.header.row, spread->columns[entry->place]},
                               "period", options->periods, options->period_count, error);
        if (is_by_name || !spread->cycle)
            reading->history->periods[entry->step] = period;
    }
    return true;
}

/* A step with no period of its own goes by its place, from the nearest that has one. */
static void fill_by_place(History *history, int count, int first_period) {
    int first = 0;
    while (first < history->steps && history->periods[first] < 0)
        first++;
    int next = first == history->steps ? first_period
                                       : (history->periods[first] + count - first % count) % count;
    for (int step = 0; step < history->steps; step++) {
        if (history->periods[step] < 0)
            history->periods[step] = next;
        next = (history->periods[step] + 1) % count;
    }
    history->next_period = next;
}

bool periods_assign(Reading *reading, Error *error) {
    History *history = reading->history;
    history->periods = ARENA_NEW(reading->arena, int, history->steps);
    if (reading->regime_column >= 0)
        history->regimes = ARENA_NEW(reading->arena, int, history->steps);
    if (reading->arena->failed)
        return error_no_memory(error);
    for (int step = 0; step < history->steps; step++) {
        history->periods[step] = -1;
        if (history->regimes)
            history->regimes[step] = -1;
    }
    if (!gather_stated(reading, error))
        return false;
    Seasons seasons = periods_seasons(reading->options);
    bool ok = true;
    if (reading->columns.spread.count > 0)
        ok = assign_by_heading(reading, &seasons, error);
    else if (reading->period_column < 0 && seasons.cycle && history->days)
        ok = assign_by_date(reading, &seasons, error);
    else if (reading->period_column < 0 && history->days && !reading->options->sum_by)
        clock_assign_periods(reading);
    fill_by_place(history, larger_int(reading->options->period_count, 1),
                  reading->options->first_period);
    return ok;
}
