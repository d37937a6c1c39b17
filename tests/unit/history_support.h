/* Reads a table, and tells all that came of it in one text, for a test to search. */
#ifndef TESTS_HISTORY_SUPPORT_H
#define TESTS_HISTORY_SUPPORT_H

#include "input_support.h"
#include "table/calendar.h"
#include "table/observations.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__})
#define COUNT_NAMES(...) ((int)(sizeof NAMES(__VA_ARGS__) / sizeof(char *)))
#define WHERE(...) .where_count = COUNT_NAMES(__VA_ARGS__), .where = NAMES(__VA_ARGS__)
#define MISSING(...) .missing_count = COUNT_NAMES(__VA_ARGS__), .missing = NAMES(__VA_ARGS__)
#define PERIODS(...) .period_count = COUNT_NAMES(__VA_ARGS__), .periods = NAMES(__VA_ARGS__)
#define REGIMES(...) .regime_count = COUNT_NAMES(__VA_ARGS__), .regimes = NAMES(__VA_ARGS__)
#define BY_WEEKDAY .period_count = WEEKDAYS, .periods = weekday_names
#define BY_MONTH .period_count = MONTHS, .periods = month_names

typedef struct {
    const char *text;        /* or a path under tests/ */
    const char *expected[3]; /* parts of the account */
    TableOptions options;
    const char *products[2]; /* "bread" if there is none; "" for no series */
    const char *header;      /* of the first */
    const Family *family;
    const char *next; /* the text of a second file */
} Case;

static inline void list_numbers(Text *account, const char *name, const int *numbers, int count) {
    append(account, "%s", numbers ? name : "no ");
    for (int i = 0; numbers && i < count; i++)
        append(account, " %d", numbers[i]);
    append(account, "%s; ", numbers ? "" : name);
}

/* "[1/5 2/- | 3/7]" has three steps of two series, a missing value, and a gap. */
static inline void describe(Text *account, const History *history, const Series *series, int count,
                            const Warnings *warnings) {
    append(account, "[");
    for (int step = 0; step < history->steps; step++) {
        append(account, "%s", step == 0 ? "" : history->follows[step] ? " " : " | ");
        for (int i = 0; i < count; i++) {
            double value = history->values[row_at(step, count) + (size_t)i];
            append(account, "%s%s", i ? "/" : "",
                   isnan(value) ? "-" : text_from_number(value).text);
        }
    }
    append(account, "] %s", warnings->count ? "" : "quietly ");
    for (int i = 0; i < warnings->count; i++)
        append(account, "%s: %s; ", warning_names[warnings->items[i].kind],
               warnings->items[i].message);
    list_numbers(account, "periods", history->periods, history->steps);
    append(account, "next %d; cycle %d; ", history->next_period, history->natural_cycle);
    list_numbers(account, "places", history->natural_periods, history->steps);
    list_numbers(account, "regimes", history->regimes, history->steps);
    append(account, "%s", history->days ? "" : "no dates; ");
    for (int i = 0; i < count; i++)
        append(account, "%s; ", series[i].summary);
}

static inline void check_case(const Case *one) {
    Arena arena = {0};
    Noise noises[2] = {0};
    Series series[2] = {{&noises[0], .header = one->header}, {.noise = &noises[1]}};
    const char *first = one->products[0] ? one->products[0] : "bread";
    int count = (*first != '\0') + (one->products[1] != NULL);
    for (int i = 0; i < count; i++) {
        const char *product = i == 0 ? first : one->products[i];
        noises[i] =
            (Noise){arena_format(&arena, "demand_%s", product), product, .family = one->family};
    }
    History history;
    Warnings warnings = {0};
    Error error;
    Text account = {0};
    const TableText texts[] = {{"t.csv", one->text}, {"u.csv", one->next}};
    bool ok = strncmp(one->text, "tests/", strlen("tests/")) == 0
                  ? history_read(one->text, &one->options, series, count, &arena, &history,
                                 &warnings, &error)
                  : history_parse_all(texts, one->next ? 2 : 1, &one->options, series, count,
                                      &arena, &history, &warnings, &error);
    if (ok)
        describe(&account, &history, series, count, &warnings);
    else
        append(&account, "refused: %s", error.message);
    for (int i = 0; i < COUNT_OF(one->expected) && one->expected[i]; i++)
        if (!strstr(account.bytes, one->expected[i]))
            fail_at(__FILE__, __LINE__, "\"%s\" lacks \"%s\", from:\n%s", account.bytes,
                    one->expected[i], one->text);
    free(account.bytes);
    arena_free(&arena);
}

/* A table's text and the parts expected, then any other fields of a Case by name. */
#define EXPECT(...) .expected = {__VA_ARGS__}
#define assert_table(...) check_case(&(Case){.text = __VA_ARGS__})

#endif
