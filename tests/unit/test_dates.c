#include <time.h>

#include "history_support.h"
#include "table/order.h"
#include "table/spelling.h"

static struct tm c_date(int day, int second) {
    time_t time = (time_t)day * DAY_SECONDS + second;
    struct tm date;
    assert_non_null(gmtime_r(&time, &date));
    return date;
}

static void the_calendar_agrees_with_the_c_library(void **state UNUSED) {
    for (int day = calendar_day((Date){1, 1, 1}); day <= calendar_day((Date){9999, 12, 31});
         day += 11) {
        struct tm expected = c_date(day, 0);
        Date date = calendar_date(day);
        assert_int_equal(date.year, expected.tm_year + 1900);
        assert_int_equal(date.month, expected.tm_mon + 1);
        assert_int_equal(date.day, expected.tm_mday);
        assert_int_equal(calendar_weekday(day), (expected.tm_wday + 6) % WEEKDAYS);
        assert_int_equal(calendar_day(date), day);
    }
    assert_true(calendar_has((Date){2000, 2, 29}));
    assert_false(calendar_has((Date){1900, 2, 29}));
}

static void each_spelling_gives_its_day_and_time(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"2024-01-31T14:30:05.250Z", "2024-01-31 52205"},
        {"2024-01-31 23:00:00-05:00", "2024-01-31 82800"},
        {"2024/1/31 2:30\u202FPM", "2024-01-31 52200"},
        {"Jan 31, 2024 12:10 a.m.", "2024-01-31 600"},
        {"Wed Jan 31 00:01:00 UTC 2024", "2024-01-31 60"},
        {"Wednesday, 31st January 2024", "2024-01-31 0"},
        {"31 de enero de 2024", "2024-01-31 0"},
        {"31. März 2024", "2024-03-31 0"},
        {"31JAN2024", "2024-01-31 0"},
        {"2024年1月31日", "2024-01-31 0"},
        {"20240131T000100Z", "2024-01-31 60"},
        {"202401310100", "2024-01-31 3600"},
        {"45322.5", "2024-01-31 43200"},
        {"1706659260", "2024-01-31 60"},
        {"31.01.2024 23:00 - 01.02.2024 00:00", "2024-01-31 82800"},
        {"31/01/2024 02:00:00 (CET) - 31/01/2024 02:15:00 (CET)", "2024-01-31 7200"},
        {"2024-01-31 01:00 - 02:00", "2024-01-31 3600"},
        {"2024-01-31 01:00\u201302:00", "2024-01-31 3600"},
        {"Jan 31, 2024 to Feb 6, 2024", "2024-01-31 0"},
        {"2024-01-31 - 14:30", "2024-01-31 52200"},
        {"31 - 01 - 2024", "2024-01-31 0"},
        {"2024M02", "2024-02-01 0"},
        {"02/2024", "2024-02-01 0"},
        {"Sept. 2024", "2024-09-01 0"},
        {"202402", "2024-02-01 0"},
        {"2024-Q3", "2024-07-01 0"},
        {"Q2 2024", "2024-04-01 0"},
        {"2020-W01", "2019-12-30 0"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Spelling spelling;
        Phrase found = {0};
        if (spelling_read(cases[i][0], &spelling))
            phrase_list(&found, "%s %d",
                        calendar_text(calendar_day(spelling_date(&spelling, DAY_FIRST))).text,
                        spelling.second);
        assert_string_equal(found.text, cases[i][1]);
    }
    static const char *const others[] = {
        "",       "12.5",  "1.234.567",        "2024.01", "-2024-01", "1 234 567", "Jan 31",
        "31-Jan", "14:30", "2024-01-31 25:00", "2024",    "1234,5",   "May",       "2024-13"};
    for (int i = 0; i < COUNT_OF(others); i++)
        assert_false(spelling_is_date(others[i]));
}

static void shuffle(int *items, int count, Random *random) {
    for (int i = 0; i < count; i++) {
        int other = random_below(random, i + 1), item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

/* The C library writes the dates. There are enough for one to lie beyond the 12th of its month. */
static void shuffled_rows_come_back_in_order_with_their_gaps(void **state UNUSED) {
    static const char *const formats[] = {"%Y-%m-%d",      "%d/%m/%Y", "%m/%d/%Y %I:%M %p",
                                          "%d.%m.%y",      "%m/%d/%y", "%d-%b-%y",
                                          "%A, %B %e, %Y", "%Y%m%d",   "%Y-%m-%dT%H:%M:%S+01:00"};
    enum { ROWS = 40 };
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 900; trial++) {
        int days[ROWS] = {random_below(&random, 25000) - 5000}, order[ROWS] = {0};
        for (int i = 1; i < ROWS; i++) {
            days[i] = days[i - 1] + 1 + (random_below(&random, 8) == 0);
            order[i] = i;
        }
        shuffle(order, ROWS, &random);
        Text text = {0};
        append(&text, "date;flow\n");
        for (int i = 0; i < ROWS; i++) {
            char cell[64];
            struct tm date = c_date(days[order[i]], random_below(&random, DAY_SECONDS));
            strftime(cell, sizeof cell, formats[trial % COUNT_OF(formats)], &date);
            append(&text, "%s;%d\n", cell, order[i]);
        }
        Series series = {.noise = &(Noise){.name = "flow"}};
        Arena arena = {0};
        History history;
        Warnings warnings = {0};
        Error error;
        assert_ok(history_parse(text.bytes, "t.csv", &(TableOptions){BY_WEEKDAY}, &series, 1,
                                &arena, &history, &warnings, &error),
                  error);
        assert_int_equal(history.steps, ROWS);
        assert_int_equal(warnings.count, 0);
        for (int i = 0; i < ROWS; i++) {
            assert_near(series.values[i], i, 0);
            assert_int_equal(history.days[i], days[i]);
            assert_int_equal(history.periods[i], (c_date(days[i], 0).tm_wday + 6) % WEEKDAYS);
            assert_int_equal(history.follows[i], i > 0 && days[i] == days[i - 1] + 1);
        }
        arena_free(&arena);
        free(text.bytes);
    }
}

static void the_column_settles_day_and_month(void **state UNUSED) {
    const char *open = "date,bread\n01/02/2024,1\n02/02/2024,2\n03/02/2024,3\n";
    assert_table(open,
                 EXPECT("refused: t.csv: row 2, column 1: '01/02/2024' is ambiguous", "DD/MM/YYYY"),
                 .options = {BY_WEEKDAY});
    assert_table(open, EXPECT("is ambiguous"), .options.sum_by = SUM_BY_DAY);
    assert_table(open, EXPECT("[1 2 3]", "no dates", "do not settle day and month"));
    assert_table("date,bread\n03/02/2024,3\n01/02/2024,1\n", EXPECT("[1 3]", "no dates"));
    assert_table("date,bread\n01/02/2024,1\n02/01/2024,2\n01/01/2024,3\n", EXPECT("is ambiguous"));
    assert_table("Date (MM/DD/YYYY),bread\n01/02/2024,1\n", EXPECT("dates 2024-01-02"));
    assert_table("date,bread\n01.02.2024,1\n", EXPECT("dates 2024-02-01"));
    assert_table("date,store,bread\n01/02/2024,A,1\n13/02/2024,B,2\n", EXPECT("dates 2024-02-01"),
                 .options = {WHERE("store=A")});
    assert_table("date,bread\n01/10/2023,1\n01/11/2023,2\n01/12/2023,3\n01/01/2024,4\n",
                 EXPECT("[1 2 3 4]", "cycle 12; places 9 10 11 0;"));
    assert_table("date,bread\n24-01-30,1\n24-01-31,2\n24-02-01,3\n", EXPECT("is ambiguous"),
                 .options = {BY_WEEKDAY});
    assert_table("YY-MM-DD,bread\n24-01-31,2\n24-02-01,3\n",
                 EXPECT("dates 2024-01-31 to 2024-02-01"));
    assert_table("date,bread\n31/12/49,1\n13/01/50,2\n", EXPECT("dates 1949-12-31 to 1950-01-13"));
    assert_table("month,bread\nJan-24,2\nDec-23,1\n", EXPECT("[1 2]", "dates 2023-12-01"));
    assert_table("date,bread\nJan-30,1\nJan-31,2\nFeb-01,3\n",
                 EXPECT("[1 2 3]", "a year or a day"));
}

static void a_wrong_date_is_refused_only_if_dates_are_needed(void **state UNUSED) {
    const char *wrong = "date,bread\n2024-03-01,1\n2024-02-30,2\n";
    assert_table(wrong, EXPECT("refused: t.csv: row 3, column 1: '2024-02-30' is not a date"),
                 .options.date = "date");
    assert_table(wrong, EXPECT("[1 2] missing_code: t.csv: row 3, column 1", "no dates"));
    assert_table("date,bread\n13/01/2024,1\n01/14/2024,2\n", EXPECT("refused", "row 3"),
                 .options = {BY_WEEKDAY});
    assert_table("date,bread\n2024-03-01,1\nSource: the till\n", EXPECT("[1] quietly"),
                 .options = {BY_WEEKDAY});
}

static void the_dates_are_found_or_chosen(void **state UNUSED) {
    const char *two = "ordered,sent,bread\n2024-01-01,2024-01-09,1\n2024-01-02,2024-01-08,2\n";
    assert_table(two, EXPECT("columns 1 and 2 both hold dates", "--date"), .options = {BY_WEEKDAY});
    assert_table(two, EXPECT("[2 1]"), .options.date = "Sent");
    assert_table(two, EXPECT("[2 1]"), .options.date = "2");
    assert_table(two, EXPECT("--date: no column is named 'paid'"), .options.date = "paid");
    assert_table("year,month,day,bread\n2024,3,1,2\n2024,Feb,29,1\n",
                 EXPECT("[1 2]", "dates 2024-02-29"));
    assert_table("year,bread\n1993,3\n1990,1\n1991,2\n", EXPECT("[1 2 | 3]", "1 gap of 1 step"));
    assert_table("year,week,bread\n1990,1,5\n1990,2,6\n", EXPECT("[5 6] quietly", "no dates"));
    assert_table("order,bread\n20240102,1\n20240101,2\n", EXPECT("[1 2]", "no dates"));
}

static void gaps_are_judged_by_the_usual_interval(void **state UNUSED) {
    assert_table("date,bread\n2024-01-01,1\n2024-01-08,2\n2024-01-29,3\n",
                 EXPECT("[1 2 | 3]", "1 gap of 2 steps", "cycle 0"));
    assert_table("date,bread\n2024-01-31,1\n2024-02-29,2\n2024-04-30,3\n",
                 EXPECT("[1 2 | 3]", "cycle 12"));
    const char *weekend = "date,bread\n2024-01-04,1\n2024-01-05,2\n2024-01-08,3\n";
    assert_table(weekend, EXPECT("[1 2 | 3]", "cycle 7; places 3 4 0;"));
    assert_table(weekend, EXPECT("[1 2 3]", "periods 3 4 0; next 1"),
                 .options = {PERIODS("mon", "tue", "wed", "thu", "fri")});
}

static void repeated_dates_draw_a_warning_unless_something_explains_them(void **state UNUSED) {
    assert_table(
        "date,store,bread\n2024-01-01,A,1\n2024-01-01,B,2\n",
        EXPECT("[1 2] repeated_dates: t.csv: rows 2 and 3", "--where 'store=A'", "--sum-by day"));
    assert_table("time,bread\n2024-01-01 9:14,1\n2024-01-01 9:20,2\n2024-01-01 11:03,1\n",
                 EXPECT("repeated_dates"));
    assert_table("date,time,bread\n2024-01-01,22:00,1\n2024-01-02,00:00,3\n2024-01-01,23:00,"
                 "2\n2024-01-02,01:00,4\n2024-01-02,04:00,5\n",
                 EXPECT("[1 2 3 4 | 5] quietly", "cycle 0"));
    assert_table("date,period,bread\n2024-01-01,late,2\n2024-01-01,early,1\n",
                 EXPECT("[1 2] quietly"), .options = {PERIODS("early", "late")});
    assert_table("date,bread\n2024-01-01,1\n2024-01-02,2\n",
                 EXPECT("repeated_dates", "--sum-by month"), .options = {BY_MONTH});
}

static void uneven_times_suggest_sums(void **state UNUSED) {
    static const char *const times[][2] = {{"09:15", "16:40"}, {"09:00", "17:00"}};
    for (int t = 0; t < COUNT_OF(times); t++) {
        Text till = {0};
        append(&till, "time,bread\n");
        for (int day = 1; day <= 5; day++)
            append(&till, "2024-01-%02d %s,1\n2024-01-%02d %s,2\n", day, times[t][0], day,
                   times[t][1]);
        assert_table(till.bytes, EXPECT("repeated_dates", "--sum-by day"));
        assert_table(till.bytes, EXPECT("[3 3 3 3 3] quietly"), .options.sum_by = SUM_BY_DAY);
        assert_table(till.bytes, EXPECT("quietly periods 0 1 0 1 "),
                     .options = {PERIODS("early", "late")});
        free(till.bytes);
    }
}

static TableOptions numbered_periods(int count) {
    static char texts[168][12];
    static const char *names[168];
    for (int i = 0; i < COUNT_OF(names); i++) {
        snprintf(texts[i], sizeof texts[i], "%d", i + 1);
        names[i] = texts[i];
    }
    return (TableOptions){.period_count = count, .periods = names};
}

static void hours_take_their_periods_from_the_clock(void **state UNUSED) {
    TableOptions hours = numbered_periods(24);
    assert_table("time,bread\n2024-03-31 00:00,1\n2024-03-31 01:00,2\n2024-03-31 "
                 "03:00,3\n2024-03-31 04:00,4\n2024-03-31 05:00,5\n",
                 EXPECT("quietly periods 0 1 3 4 5; next 6", "periods by the clock"),
                 .options = hours);
    assert_table("date,time,bread\n2024-10-27,01:00 - 02:00,1\n2024-10-27,02:00 - "
                 "03:00,2\n2024-10-27,02:00 - 03:00,3\n2024-10-27,03:00 - 04:00,4\n",
                 EXPECT("[1 2 3 4] quietly periods 1 2 2 3; next 4"), .options = hours);
    assert_table("time,bread\n2024-01-01 17:00,1\n", EXPECT("periods 17; next 18"),
                 .options = hours);
    assert_table("time,bread\n2024-01-01 17:00,1\n2024-01-16 17:00,2\n", EXPECT("periods 0 1;"),
                 .options = hours);
    assert_table("time,bread\n2024-01-01 13:00,1\n2024-01-01 14:00,2\n2024-01-01 14:00,3\n",
                 EXPECT("repeated_dates", "periods 13 14 14;"), .options = hours);
    assert_table("date,hour,bread\n2024-01-01,23,1\n2024-01-01,24,2\n2024-01-02,1,3\n",
                 EXPECT("periods 22 23 0;"), .options = hours);
    assert_table("date,hour,bread\n2024-01-01,23,1\n2024-01-02,0,2\n2024-01-02,1,3\n",
                 EXPECT("periods 23 0 1;"), .options = hours);
    assert_table("date,hour,bread\n2024-10-27,24,1\n2024-10-27,25,2\n2024-10-28,1,3\n",
                 EXPECT("[1 2 3]", "periods 23 23 0;"), .options = hours);
    assert_table("date,hour,bread\n2024-01-01,1,1\n2024-01-01,2,2\n", EXPECT("periods 0 1;"),
                 .options = hours);
    assert_table("time,bread\n2024-01-01 23:00,1\n2024-01-02 00:00,2\n", EXPECT("periods 23 24;"),
                 .options = numbered_periods(168));
    assert_table("time,bread\n2024-01-01 09:00,1\n2024-01-01 10:00,2\n", EXPECT("periods 0 1;"),
                 .options = numbered_periods(168));
}

static void the_hour_that_comes_twice_keeps_its_order(void **state UNUSED) {
    static const char *const times[] = {"01:45", "02:00", "02:15", "02:30", "02:45",
                                        "02:00", "02:15", "02:30", "02:45", "03:00"};
    for (int is_backwards = 0; is_backwards <= 1; is_backwards++) {
        Text table = {0};
        append(&table, "time,item,qty\n");
        for (int row = 0; row < COUNT_OF(times); row++) {
            int step = is_backwards ? COUNT_OF(times) - 1 - row : row;
            append(&table, "2024-10-27 %s,bread,%d\n2024-10-27 %s,cake,%d\n", times[step], step,
                   times[step], 10 + step);
        }
        assert_table(table.bytes,
                     EXPECT("[0/10 1/11 2/12 3/13 4/14 5/15 6/16 7/17 8/18 9/19] quietly",
                            "periods 7 8 9 10 11 8 9 10 11 12;"),
                     .products = {"bread", "cake"}, .options = numbered_periods(96));
        free(table.bytes);
    }
}

static void the_sort_is_stable(void **state UNUSED) {
    enum { COUNT = 3000 };
    static Ranked items[COUNT];
    Random random;
    Error error;
    random_start(&random, (RandomKey){2, 0}, STREAM_DATA, 0);
    for (int i = 0; i < COUNT; i++)
        items[i] = (Ranked){(random_below(&random, 200) - 100) * 123456789012345LL, i};
    assert_ok(order_sort(items, COUNT, &error), error);
    for (int i = 1; i < COUNT; i++)
        assert_true(items[i - 1].key < items[i].key ||
                    (items[i - 1].key == items[i].key && items[i - 1].index < items[i].index));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_calendar_agrees_with_the_c_library),
        cmocka_unit_test(each_spelling_gives_its_day_and_time),
        cmocka_unit_test(shuffled_rows_come_back_in_order_with_their_gaps),
        cmocka_unit_test(the_column_settles_day_and_month),
        cmocka_unit_test(a_wrong_date_is_refused_only_if_dates_are_needed),
        cmocka_unit_test(the_dates_are_found_or_chosen),
        cmocka_unit_test(gaps_are_judged_by_the_usual_interval),
        cmocka_unit_test(repeated_dates_draw_a_warning_unless_something_explains_them),
        cmocka_unit_test(uneven_times_suggest_sums),
        cmocka_unit_test(hours_take_their_periods_from_the_clock),
        cmocka_unit_test(the_hour_that_comes_twice_keeps_its_order),
        cmocka_unit_test(the_sort_is_stable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
