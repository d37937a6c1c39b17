#include "history_support.h"

#define SAMPLE(name) "tests/cases/tables/" name

static void the_sample_tables_give_their_values(void **state UNUSED) {
    assert_table(SAMPLE("long_format.csv"), EXPECT("[50/3 52/4 48/2 50/3 52/4 48/2] quietly"),
                 .products = {"bread", "cake"});
    assert_table(SAMPLE("long_format.csv"),
                 EXPECT("[50 52 48 50 52 48] quietly", "where column 2 ('product') is 'bread'"),
                 .header = "quantity");
    assert_table(SAMPLE("transactions.csv"), EXPECT("[2 3] quietly"), .products = {"latte"});
    assert_table(SAMPLE("weekly_cycle.csv"),
                 EXPECT("28 values", "cycle 7; places 0 1 2 3 4 5 6 0 "), .products = {"steak"});
    assert_table(SAMPLE("trend.csv"), EXPECT("12 values", "cycle 12; places 0 1 2 "),
                 .header = "sales");
    assert_table(SAMPLE("large_units.csv"), EXPECT("[7400.5 5300.2 ", "] quietly"),
                 .header = "flow");
    assert_table(SAMPLE("missing_code.csv"), EXPECT("4 values", "mean 12.875", "missing_code: "),
                 .header = "Value");
    assert_table(SAMPLE("missing_code.csv"), EXPECT("[12.5 14.25 - 11.75 13] quietly"),
                 .header = "Value", .options = {MISSING("-999")});
    assert_table(SAMPLE("three_decimals.csv"), EXPECT("is ambiguous", "--decimal"),
                 .header = "total");
    assert_table(SAMPLE("three_decimals.csv"), EXPECT("mean 302.696"), .header = "total",
                 .options.decimal = '.');
    assert_table(SAMPLE("three_decimals.csv"), EXPECT("mean 302696"), .header = "total",
                 .options.decimal = ',');
    for (int by_number = 0; by_number <= 1; by_number++) {
        assert_table(SAMPLE("format_row.txt"), EXPECT("[171 190 164] quietly"),
                     .header = by_number ? "4" : "flow");
        assert_table(SAMPLE("stacked_header.csv"), EXPECT("[56.5 40.5] quietly"),
                     .header = by_number ? "4" : "Lake_B");
        assert_table(SAMPLE("numeric_note.csv"), EXPECT("[10.5 20 - 31.25] quietly"),
                     .header = by_number ? "2" : "Flow (ML)");
    }
}

static void a_long_table_is_read_by_its_labels(void **state UNUSED) {
    assert_table("item,sales\nBread,1\ncake,5\nbread.,2\ncake,6\n", EXPECT("[1/5 2/6]"),
                 .products = {"bread", "cake"});
    assert_table("item,sales\ncake,5\nbread,1\n", EXPECT("[1]"));
    assert_table("2024-01-01,bread,1\n2024-01-01,cake,5\n", EXPECT("[1] quietly"));
    assert_table("date,sku,qty\n2024-01-01,101,7\n2024-01-01,102,101\n", EXPECT("[7]"),
                 .products = {"101"});
    assert_table("date,item,qty\n2024-01-01,bread,1\n2024-01-02,bread (old),2\n",
                 EXPECT("[1 -]", "--sum-by day", "did not take 'bread (old)' in row 3"));
    assert_table("date,item,qty\n2024-01-01,bread,1\n2024-01-01,Total,1\n", EXPECT("[1]"));
    assert_table("date,item,qty\n2024-01-01,bread,about 1\n2024-01-02,bread,2\n",
                 EXPECT("row 2, column 3: 'about 1' is not a number"));
    assert_table("item,price,weight\nbread,3,2\n", EXPECT("[2]"));
    assert_table("item,mass,volume\nbread,3,2\n", EXPECT("not plain which column", "--column"));
    assert_table("order_id,item\n1,bread\n2,bread\n", EXPECT("not plain which column"));
    assert_table("item,with,qty\nbread,jam,1\njam,bread,2\n",
                 EXPECT("row 3, column 2: 'bread' stands in column 1 too"));
    assert_table("item,with,qty\nbread,jam,1\njam,bread,2\n", EXPECT("[2]"),
                 .options = {WHERE("with=bread")});
    assert_table("sales,note\n1,rain\n2,bread\n", EXPECT("[1 2]"), .header = "sales");
    assert_table("sales,offer\n1,\n2,bread\n3,\n", EXPECT("[1 2 3]"), .header = "sales");
}

static void indexed_noises_share_a_label_but_not_a_column(void **state UNUSED) {
    Series series[] = {{.noise = &(Noise){.name = "inflow[north]", .product = "north"}},
                       {.noise = &(Noise){.name = "load[north]", .product = "north"}}};
    Arena arena = {0};
    Error error;
    assert_ok(observations_parse("region,load,inflow\nsouth,1,2\nnorth,3,4\n", "t.csv", series, 2,
                                 &arena, &error),
              error);
    assert_near(series[0].values[0], 4, 0);
    assert_near(series[1].values[0], 3, 0);
    assert_false(observations_parse("north,south\n1,2\n", "t.csv", series, 2, &arena, &error));
    assert_holds(error.message, "column 1 could hold inflow[north] or load[north]");
    arena_free(&arena);
}

static void filters_choose_rows(void **state UNUSED) {
    const char *shops = "store,item,qty\n007,bread,1\nB,bread,2\nB,cake,3\nC,cake,4\n";
    assert_table(shops, EXPECT("[1]", "where store=7"), .options = {WHERE("store=7")});
    assert_table(shops, EXPECT("[1 2]"), .options = {WHERE("store=7", "1 = b")});
    assert_table(shops, EXPECT("[3]"), .options = {WHERE("store=B", "item=cake")});
    assert_table(shops, EXPECT("refused"), .options = {WHERE("store=C")}, .header = "qty");
    assert_table(shops, EXPECT("no row meets every"), .options = {WHERE("store=C", "item=bread")});
    assert_table(shops, EXPECT("no row meets --where store=D", "'007', 'B', 'C'"),
                 .options = {WHERE("store=D")});
    assert_table(shops, EXPECT("--where: no column is named 'shop'"), .options = {WHERE("shop=B")});
    assert_table(shops, EXPECT("COLUMN=VALUE"), .options = {WHERE("store")});
    assert_table("kind,bread\nmean,1\nmax,2\n", EXPECT("[1]"), .options = {WHERE("kind=mean")});
}

static void sums_count_an_empty_step_as_zero(void **state UNUSED) {
    const char *till =
        "date,bread\n2024-01-31,2\n2024-01-31,-1\n2024-02-02,0.5\n2024-02-02,2.5\n2024-02-05,4\n";
    assert_table(till, EXPECT("[1 0 3 0 0 4] quietly", "3 days with no row"),
                 .options.sum_by = SUM_BY_DAY, .family = &family_poisson);
    assert_table(till, EXPECT("[1 0 3 4]", "periods 2 3 4 0;"),
                 .options = {.sum_by = SUM_BY_DAY, PERIODS("mon", "tue", "wed", "thu", "fri")});
    assert_table(till, EXPECT("[4 4]", "first week has no row before 2024-01-31"),
                 .options.sum_by = SUM_BY_WEEK);
    assert_table(till, EXPECT("[1 7]", "periods 0 1; next 2"),
                 .options = {.sum_by = SUM_BY_MONTH, BY_MONTH});
    assert_table(till, EXPECT("day of 2024-02-01 add up to 0"), .options.sum_by = SUM_BY_DAY,
                 .family = &family_lognormal);
    assert_table(till, EXPECT("--sum-by week does not fit"),
                 .options = {.sum_by = SUM_BY_WEEK, BY_WEEKDAY});
    assert_table("date,bread\n2024-01-01,1\n2024-01-01,NA\n2024-01-02,2\n", EXPECT("[- 2]"),
                 .options.sum_by = SUM_BY_DAY);
    assert_table("date,bread\n2024-01-01,1\n2204-01-02,2\n",
                 EXPECT("row 3, column 1", "over 10 years"), .options.sum_by = SUM_BY_DAY);
    assert_table("date,bread\n2024-01,1\n", EXPECT("does not lie within one day"),
                 .options.sum_by = SUM_BY_DAY);
    assert_table("bread\n1\n", EXPECT("needs dates", "--date"), .options.sum_by = SUM_BY_DAY);
}

static void random_receipts_add_up_to_their_days(void **state UNUSED) {
    enum { DAYS = 20 };
    static const char *const items[] = {"bread", "cake", "tea"};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 300; trial++) {
        int sums[DAYS][3] = {[0][0] = 1, [DAYS - 1][1] = 1};
        Text text = {0}, expected = {0};
        append(&text, "receipt,time,store,item,qty,price\n1,2024-03-01 8:00,A,bread,1,2.5\n");
        for (int row = random_below(&random, 80); row > 0; row--) {
            int day = random_below(&random, DAYS), item = random_below(&random, 3);
            int store = random_below(&random, 2), quantity = random_below(&random, 9);
            append(&text, "%d,2024-03-%02d %d:30,%c,%s,%d,2.5\n", row, day + 1,
                   random_below(&random, 24), 'A' + store, items[item], quantity);
            sums[day][item] += store == 0 ? quantity : 0;
        }
        append(&text, "2,2024-03-%d 8:00,A,cake,1,2.5\n", DAYS);
        for (int day = 0; day < DAYS; day++)
            append(&expected, "%c%d/%d", day ? ' ' : '[', sums[day][0], sums[day][1]);
        append(&expected, "] quietly");
        assert_table(text.bytes, EXPECT(expected.bytes), .products = {"bread", "cake"},
                     .options = {WHERE("store=A"), .sum_by = SUM_BY_DAY});
        free(text.bytes);
        free(expected.bytes);
    }
}

static void periods_come_from_a_column_a_date_or_a_place(void **state UNUSED) {
    assert_table("period,bread\nDry,1\n1,2\n", EXPECT("periods 1 0; next 1"),
                 .options = {PERIODS("wet", "dry")});
    assert_table("period,bread\nhot,1\n",
                 EXPECT("row 2, column 1: 'hot' is not a period", "wet, dry"),
                 .options = {PERIODS("wet", "dry")});
    assert_table("period,bread\nhot,1\n", EXPECT("periods 0; next 0"));
    assert_table("bread\n1\nNA\n3\n", EXPECT("periods 0 1 0; next 1"),
                 .options = {PERIODS("1", "2")});
    assert_table("date,period,bread\n2024-01-01,Friday,1\n", EXPECT("periods 4;"),
                 .options = {BY_WEEKDAY});
    assert_table("period,bread\n2024-12,1\n", EXPECT("periods 11; next 0"), .options = {BY_MONTH});
    assert_table("day,bread\nSaturday,1\nSun,2\n", EXPECT("periods 5 6; next 0"),
                 .options = {BY_WEEKDAY});
    assert_table("date,bread\n2024-01-07,1\n", EXPECT("falls on 'sun'"),
                 .options = {PERIODS("mon", "tue")});
    assert_table("date,bread\n2024-01,1\n", EXPECT("names no weekday"), .options = {BY_WEEKDAY});
}

static void a_column_for_each_period_is_read_row_by_row(void **state UNUSED) {
    const char *years = "YEAR;JAN;FEB;MAR;APR;MAY;JUN;JUL;AUG;SEP;OCT;NOV;DEC;Total\n"
                        "1991;13;NA;15;;;;;;;;;;28\n1990;1;2;3;4;5;6;7;8;9;10;11;12;78\n";
    assert_table(years,
                 EXPECT("[1 2 3 4 5 6 7 8 9 10 11 12 13 - 15] quietly", "10 11 0 1 2; next 3"),
                 .options = {BY_MONTH});
    assert_table(years, EXPECT("cycle 12; places 0 1 2 ", "dates 1990-01-01 to 1991-03-01"));
    assert_table(years, EXPECT("[3 15]"), .header = "mar");
    assert_table(years, EXPECT("'JAN' is not a period"), .options = {BY_WEEKDAY});
    assert_table("year,oct,nov,dec,jan,feb,mar,apr,may,jun,jul,aug,sep\n1990,1,2,3,4\n",
                 EXPECT("[1 2 3 4]", "periods 9 10 11 0;"), .options = {BY_MONTH});
    assert_table("item,wet,dry\nbread,1,2\ncake,5,6\nbread,3,4\ncake,7,8\n",
                 EXPECT("[1/5 2/6 3/7 4/8]", "periods 0 1 0 1;"), .products = {"bread", "cake"},
                 .options = {PERIODS("wet", "dry")});
    assert_table("year,1,2\n1990,5,6\n1991,7,8\n", EXPECT("[5 6 7 8]"),
                 .options = {PERIODS("1", "2")});
    assert_table("year,1,2\n1990,5,6\n", EXPECT("a product or a period"), .products = {"1"},
                 .options = {PERIODS("1", "2")});
}

static void regimes_come_from_their_column(void **state UNUSED) {
    const TableOptions options = {REGIMES("calm", "storm")};
    assert_table("regime,bread\nstorm,1\nNA,2\n1,3\n", EXPECT("regimes 1 -1 0;"),
                 .options = options);
    assert_table("regime\nstorm\ncalm\n", EXPECT("regimes 1 0;"), .options = options,
                 .products = {""});
    assert_table("date,regime\n2024-01-02,storm\n2024-01-01,calm\n", EXPECT("regimes 0 1;"),
                 .options = options, .products = {""});
    assert_table("bread\n1\n", EXPECT("no regimes"), .options = options);
    assert_table("regime,bread\nfog,1\n", EXPECT("no regimes"));
    assert_table("regime,bread\nfog,1\n", EXPECT("row 2, column 1: 'fog' is not a regime"),
                 .options = options);
    assert_table("date,regime,item,qty\n2024-01-01,calm,bread,1\n2024-01-01,storm,cake,2\n",
                 EXPECT("row 3, column 2: 'storm' differs from 'calm'"), .options = options,
                 .products = {"bread", "cake"});
}

static void what_stands_around_a_header_is_no_data(void **state UNUSED) {
    assert_table("bread\nkg\n1\n", EXPECT("[1]", "1 row below the header"));
    assert_table("date,flow\n,m3/s\n2024-01-01,1\n", EXPECT("[1]", "('flow')"), .header = "2");
    assert_table("date,bread\n,-\n2024-01-01,1\n", EXPECT("[1]"));
    assert_table("site,bread\nLatitude,45.1\nyear,sold\n1990,1\n", EXPECT("[1]"));
    assert_table("Area,1891\ndate,flow\n2024-01-01,1\n", EXPECT("[1] quietly"), .header = "2");
    assert_table("day,bread\nMon,closed\nTue,1\n",
                 EXPECT("row 2, column 2: 'closed' is not a number"));
    assert_table("day,flow\nMon,1\nday,flow\nTue,2\n", EXPECT("row 3, column 2"), .header = "2");
    assert_table("Bread,yearly\nyear,volume\n1871,1120\n", EXPECT("above a column of years"));
    assert_table("12,5\n13,5\n", EXPECT("[12.5 13.5]"), .options.decimal = ',');
    assert_table("bread\n12.5\n", EXPECT("if the decimal mark is ','"), .options.decimal = ',');
}

static void missing_codes_are_given_or_suspected(void **state UNUSED) {
    assert_table("bread\n5\n-999.0\nM\n7\n", EXPECT("[5 - - 7] quietly"),
                 .options = {MISSING("-999", "m")});
    assert_table("sales\nM\n7\n", EXPECT("[- 7]"), .options = {MISSING("M")});
    assert_table("bread\n5\n-999\n7\n",
                 EXPECT("[5 -999 7] missing_code: t.csv: row 3, column 1", "--missing -999"));
    assert_table("bread\n5000\n-99\n7000\n", EXPECT("--missing -99"));
    assert_table("bread\n5\n9999\n7\n", EXPECT("--missing 9999"));
    assert_table("bread\n900\n999\n99\n", EXPECT("quietly"));
    assert_table("bread\n5\n-999\n", EXPECT("is impossible", "--missing -999"),
                 .family = &family_poisson);
    assert_table("bread\n5\n-999.9000244140625\n7\n", EXPECT("missing_code"));
    assert_table("bread\n1,234\n1234\n", EXPECT("[- 1234]"),
                 .options = {MISSING("1,234"), .decimal = ','});
    assert_table("# missing values: 12\nbread\n12\n", EXPECT("[12] quietly"));
}

static void a_spoilt_first_value_draws_a_warning(void **state UNUSED) {
    assert_table("about 12\n13\n11\n",
                 EXPECT("[13 11] missing_code: t.csv: row 1, column 1: 'about 12'"));
    assert_table("l2\n13\n11\n", EXPECT("missing_code"));
    assert_table("about 12\n13\n11\n", EXPECT("[- 13 11] quietly"),
                 .options = {MISSING("about 12")});
    assert_table("about 12\n13\n11\n", EXPECT("[13 11] quietly"), .header = "about 12");
    assert_table("sales 2024\n13\n11\n", EXPECT("quietly"));
    assert_table("flow m3\n3\n4\n", EXPECT("quietly"));
}

static void several_files_are_one_table(void **state UNUSED) {
    const char *january = "date,bread\n2024-01-30,1\n2024-01-31,2\n";
    assert_table(january, EXPECT("[1 2 3] quietly", "of t.csv and u.csv"),
                 .next = "Sales\ntea;Bread;date\n9;3;01.02.2024\n");
    assert_table(january, EXPECT("[1 2 | 3] quietly"), .next = "2024-02-09,3\n");
    assert_table(january, EXPECT("[6 4] quietly"),
                 .next = "date,bread\n2024-02-01,3\n2024-02-05,4\n", .options.sum_by = SUM_BY_WEEK);
    assert_table("bread\n1\n2\n3\n", EXPECT("[1 2 3 4] quietly periods 0 1 0 1;"),
                 .next = "bread\n4\n", .options = {PERIODS("1", "2")});
    assert_table("date,item,qty\n2024-01-01,bread,1\n", EXPECT("[1/- -/2]"),
                 .next = "date,item,qty\n2024-01-02,cake,2\n", .products = {"bread", "cake"});
    assert_table(january,
                 EXPECT("repeated_dates: t.csv: row 3, column 1, and u.csv: row 2, column 2"),
                 .next = "bread,date\n2,2024-01-31\n");
    assert_table(january, EXPECT("t.csv and u.csv both have rows for 2024-01-31"),
                 .next = "date,bread\n2024-01-31,2\n", .options.sum_by = SUM_BY_DAY);
    assert_table(january, EXPECT("refused: u.csv: row 3, column 1: 'x' is not a number"),
                 .next = "bread,date\n1,2024-02-01\nx,2024-02-02\n");
    assert_table(january, EXPECT("refused: u.csv: row 2, column 3: '5' lies beyond"),
                 .next = "bread,date\n1,2024-02-01,5\n");
    assert_table(january, EXPECT("refused: u.csv: row 1: no column is named 'bread'"),
                 .next = "date,cake\n2024-02-01,3\n");
    assert_table(january, EXPECT("refused: u.csv: row 1: there are 1 columns"), .next = "3\n4\n");
}

static void bars_separate_columns(void **state UNUSED) {
    assert_table("date|bread\n2024-01-01|1\n2024-01-02|2\n", EXPECT("[1 2] quietly"));
    assert_table("date|sold\n2024-01-01|1,5\n2024-01-02|2,5\n", EXPECT("[1.5 2.5] quietly"),
                 .header = "2");
    assert_table("| date | bread |\n|---|---|\n| 2024-01-01 | 1 |\n", EXPECT("[1] quietly"));
    assert_table("tags,sold\na|b,1\nb|c,2\n", EXPECT("[1 2] quietly"), .header = "2");
    assert_table("Shop | North\nsold\n1\n2\n", EXPECT("[1 2] quietly"));
}

static void dates_are_no_values(void **state UNUSED) {
    assert_table("date\n2024-01-01\n2024-01-02\n", EXPECT("row 2, column 1", "only dates"));
    assert_table("2024-01-01\n2024-01-02\n", EXPECT("row 1, column 1", "only dates"));
    assert_table("date\n20240101\n20240102\n", EXPECT("refused", "they are dates"));
    assert_table("day,sold\n2024-01-01,1\n", EXPECT("is a date, not a number"), .header = "day");
}

static void a_cell_cannot_steer_the_terminal(void **state UNUSED) {
    assert_table("sold\033[2J\xC2\x9B\n1\n", EXPECT("('sold\\x1b[2J\\x9b')"));
    assert_table("bread\n1\n\"2\a\nx\"\n", EXPECT("'2\\x07\\x0ax' is not a number"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_tables_give_their_values),
        cmocka_unit_test(a_long_table_is_read_by_its_labels),
        cmocka_unit_test(indexed_noises_share_a_label_but_not_a_column),
        cmocka_unit_test(filters_choose_rows),
        cmocka_unit_test(sums_count_an_empty_step_as_zero),
        cmocka_unit_test(random_receipts_add_up_to_their_days),
        cmocka_unit_test(periods_come_from_a_column_a_date_or_a_place),
        cmocka_unit_test(a_column_for_each_period_is_read_row_by_row),
        cmocka_unit_test(regimes_come_from_their_column),
        cmocka_unit_test(what_stands_around_a_header_is_no_data),
        cmocka_unit_test(missing_codes_are_given_or_suspected),
        cmocka_unit_test(a_spoilt_first_value_draws_a_warning),
        cmocka_unit_test(several_files_are_one_table),
        cmocka_unit_test(bars_separate_columns),
        cmocka_unit_test(dates_are_no_values),
        cmocka_unit_test(a_cell_cannot_steer_the_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
