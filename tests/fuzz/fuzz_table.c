/* Any bytes are refused with a message, or give steps in order of time, with values that the
 * noises can take. */
#include <math.h>

#include "fuzz.h"
#include "table/calendar.h"
#include "table/decode.h"
#include "table/observations.h"
#include "table/records.h"

static const char NAME[] = "table.csv";
static const Noise steak = {.name = "demand_steak", .product = "steak", .family = &family_poisson},
                   first = {.name = "demand_1", .product = "1", .family = &family_normal},
                   second = {.name = "demand_2", .product = "2", .family = &family_exponential},
                   any = {.name = "größe"};

static void check_refusal(const Error *error) {
    require(error->status == EBOC_BAD_INPUT && strncmp(error->message, NAME, strlen(NAME)) == 0,
            "a refusal names the file");
}

static void check_series(const Series *series, const Series *first_series) {
    require(series->count > 0 && series->summary, "something was read and reported");
    require(series->count + series->missing == first_series->count + first_series->missing,
            "each series accounts for the same rows");
    for (int i = 0; i < series->count; i++)
        require(isfinite(series->values[i]) &&
                    !(series->noise->family && noise_objection(series->noise, series->values[i])),
                "each value is possible");
}

static void check_steps(const History *history, const TableOptions *options) {
    int periods = larger_int(options->period_count, 1);
    require(history->steps > 0 && !history->follows[0], "there is a first step");
    require(history->next_period == (history->periods[history->steps - 1] + 1) % periods,
            "the next period follows the last");
    for (int step = 0; step < history->steps; step++) {
        require(history->periods[step] >= 0 && history->periods[step] < periods,
                "each step has a period");
        require(!history->regimes || (history->regimes[step] >= -1 &&
                                      history->regimes[step] < options->regime_count),
                "each regime is the model's");
        require(!history->natural_cycle ||
                    (history->natural_periods[step] >= 0 &&
                     history->natural_periods[step] < history->natural_cycle),
                "each step has a place in the natural cycle");
        require(step == 0 || !history->days ||
                    history->days[step] >=
                        history->days[step - 1] + (options->sum_by != SUM_BY_NOTHING),
                "the steps are in order of time");
    }
}

static void check_column(const History *history, const Series *series, int index, int count) {
    int found = 0;
    for (int step = 0; step < history->steps; step++) {
        double value = history->values[row_at(step, count) + (size_t)index];
        require(isnan(value) || (found < series->count && value == series->values[found++]),
                "a series has the history's values");
    }
    require(found == series->count, "a series has no other values");
}

/* A form feed starts a second file. */
static void read_as(const char *text, TableOptions options, Series *series, int count) {
    static Warnings warnings;
    Arena arena = {0};
    History history;
    Error error = {0};
    warnings.count = 0;
    const char *feed = strchr(text, '\f');
    TableText texts[] = {{NAME, arena_format(&arena, "%.*s", (int)strcspn(text, "\f"), text)},
                         {NAME, feed ? feed + 1 : ""}};
    if (history_parse_all(texts, feed ? 2 : 1, &options, series, count, &arena, &history, &warnings,
                          &error)) {
        check_steps(&history, &options);
        for (int i = 0; i < count; i++) {
            check_series(&series[i], series);
            check_column(&history, &series[i], i, count);
        }
    } else {
        check_refusal(&error);
    }
    arena_free(&arena);
}

/* The options go by the text's length, so that a small change tries others. */
static void read_with_options(const char *text) {
    static const char *const where[] = {"store=A", "2=B"}, *const missing[] = {"-999", "M"},
                             *const seasons[] = {"wet", "dry"};
    static const char *const hours[] = {"1",  "2",  "3",  "4",  "5",  "6",  "7",  "8",
                                        "9",  "10", "11", "12", "13", "14", "15", "16",
                                        "17", "18", "19", "20", "21", "22", "23", "24"};
    static const TableOptions choices[] = {
        {.sum_by = SUM_BY_DAY, .period_count = 5, .periods = weekday_names},
        {.sum_by = SUM_BY_WEEK, .where_count = 2, .where = where, .date = "1"},
        {.sum_by = SUM_BY_MONTH, .period_count = MONTHS, .periods = month_names, .decimal = ','},
        {.where_count = 1, .where = where, .missing_count = 2, .missing = missing},
        {.period_count = 2, .periods = seasons, .regime_count = 2, .regimes = seasons},
        {.period_count = 24, .periods = hours},
        {.period_count = WEEKDAYS, .periods = weekday_names, .decimal = '.'},
        {.period_count = MONTHS, .periods = month_names, .regime_count = 2, .regimes = seasons},
    };
    TableOptions options = choices[strlen(text) % COUNT_OF(choices)];
    read_as(text, options, NULL, 0);
    read_as(text, options, &(Series){.noise = &steak}, 1);
    read_as(text, options, (Series[]){{.noise = &steak}, {.noise = &first}}, 2);
}

static void read_as_records(const char *text, Arena *arena) {
    Records records;
    Error error = {0};
    if (!records_parse(text, NAME, arena, &records, &error)) {
        check_refusal(&error);
        return;
    }
    require(records.rows > 0 && records.columns > 0, "there is a member");
    for (int row = 0; row < records.rows; row++)
        require(*records.cells[row_at(row, records.columns)], "each member has a name");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    const char *text = decode_bytes((const char *)data, size, NAME, &arena, &error);
    if (text) {
        require(!strchr(text, '\r'), "line ends are unified");
        read_as(text, (TableOptions){0}, &(Series){.noise = &steak}, 1);
        read_as(text, (TableOptions){0}, &(Series){.noise = &second}, 1);
        read_as(text, (TableOptions){0}, &(Series){.noise = &any, .header = "1"}, 1);
        read_as(text, (TableOptions){0}, (Series[]){{.noise = &first}, {.noise = &second}}, 2);
        read_as(text, (TableOptions){0},
                (Series[]){{.noise = &any}, {.noise = &first, .header = "3"}}, 2);
        read_with_options(text);
        read_as_records(text, &arena);
    } else {
        check_refusal(&error);
    }
    arena_free(&arena);
    return 0;
}
