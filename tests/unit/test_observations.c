#include "input_support.h"
#include "table/decode.h"
#include "table/observations.h"

static const Noise steak = {.name = "demand_steak", .product = "steak", .family = &family_normal},
                   bread = {.name = "brötchen", .family = &family_normal};

/* The ways in which a table can be saved. The first value of each is the clean file's. */
enum {
    DELIMITER,
    DECIMAL_COMMA,
    ENCODING,
    LINE_END,
    QUOTES,
    HEADING, /* the last is no header */
    TITLE,
    EMPTY_ROWS,
    DATES,
    SECOND_SERIES,
    MISSING,
    PADDING,
    TRAILING_DELIMITER,
    WAYS
};
static const int choices[WAYS] = {3, 2, COUNT_OF(ENCODINGS), 3, 2, 4, 4, 3, 4, 2, 3, 2, 2};

enum { MOST_ROWS = 12, NO_HEADER = 3 };

typedef struct {
    int way[WAYS];
    Text text;
    double values[2][MOST_ROWS];
    int counts[2], rows;
    bool is_row_begun;
} Sample;

static char delimiter_of(const Sample *sample) {
    return ",;\t"[sample->way[DELIMITER]];
}

static bool is_one_column(const Sample *sample) {
    return !sample->way[DATES] && !sample->way[SECOND_SERIES] && !sample->way[TRAILING_DELIMITER];
}

static void put_cell(Sample *sample, const char *cell) {
    const char *quote = sample->way[QUOTES] || strchr(cell, delimiter_of(sample)) ? "\"" : "";
    const char *padding = sample->way[PADDING] ? " " : "";
    if (sample->is_row_begun)
        append(&sample->text, "%c", delimiter_of(sample));
    append(&sample->text, "%s%s%s%s%s", padding, quote, cell, quote, padding);
    sample->is_row_begun = true;
}

static void end_row(Sample *sample) {
    if (sample->way[TRAILING_DELIMITER])
        append(&sample->text, "%c", delimiter_of(sample));
    append(&sample->text, "\n");
    sample->is_row_begun = false;
}

/* Multiples of a quarter are exact, and never have the three decimals that would be ambiguous. */
static void put_value(Sample *sample, int series, Random *random) {
    char cell[32];
    bool is_last_row = sample->rows == 1; /* one full row tells a tab from mere indentation */
    if (sample->way[MISSING] && !is_last_row && random_below(random, 4) == 0) {
        put_cell(sample, sample->way[MISSING] == 1 ? "NA" : "");
        return;
    }
    double value = (random_below(random, random_below(random, 2) ? 60 : 9000) - 8) / 4.0;
    sample->values[series][sample->counts[series]++] = value;
    snprintf(cell, sizeof cell, "%g", value);
    char *point = strchr(cell, '.');
    if (point && sample->way[DECIMAL_COMMA])
        *point = ',';
    put_cell(sample, cell);
}

static void put_header(Sample *sample) {
    static const char *const titles[] = {"", "Steak", "Sales by day, in kg; café Süd",
                                         "Exported 2024-01-31"};
    static const char *const headings[][2] = {
        {"steak", "brötchen"}, {"STEAK", "BRÖTCHEN"}, {"Demand Steak", "Brötchen"}};
    if (sample->way[TITLE])
        append(&sample->text, "%s\n%s", titles[sample->way[TITLE]],
               sample->way[EMPTY_ROWS] ? "\n" : "");
    if (sample->way[DATES])
        put_cell(sample, "date");
    for (int i = 0; i <= sample->way[SECOND_SERIES]; i++)
        put_cell(sample, headings[sample->way[HEADING]][i]);
    end_row(sample);
}

static void write_sample(Sample *sample, Random *random) {
    static const char *const dates[] = {"", "2024-01-31", "31.01.2024", "Jan 31, 2024"};
    if (sample->way[HEADING] != NO_HEADER)
        put_header(sample);
    for (sample->rows = 1 + random_below(random, MOST_ROWS); sample->rows > 0; sample->rows--) {
        if (sample->way[DATES])
            put_cell(sample, dates[sample->way[DATES]]);
        for (int i = 0; i <= sample->way[SECOND_SERIES]; i++)
            put_value(sample, i, random);
        end_row(sample);
        if (sample->way[EMPTY_ROWS] && random_below(random, 3) == 0) {
            for (int i = 0; sample->way[EMPTY_ROWS] == 2 && !is_one_column(sample) && i < 2; i++)
                put_cell(sample, "");
            end_row(sample);
        }
    }
}

static void check_sample(Sample *sample, int trial) {
    Random random;
    random_start(&random, (RandomKey){1, (uint64_t)trial}, STREAM_DATA, 0);
    write_sample(sample, &random);
    Text bytes = encoded(sample->text.bytes, ENCODINGS[sample->way[ENCODING]],
                         (const char *[]){"\n", "\r\n", "\r"}[sample->way[LINE_END]]);
    int count = 1 + sample->way[SECOND_SERIES];
    Series series[] = {{.noise = &steak}, {.noise = &bread}};
    if (count == 2 && sample->way[HEADING] == NO_HEADER) {
        series[0].header = sample->way[DATES] ? "2" : "1";
        series[1].header = sample->way[DATES] ? "3" : "2";
    }
    Arena arena = {0};
    Error error;
    const char *text = decode_bytes(bytes.bytes, bytes.size, "t.csv", &arena, &error);
    if (text && observations_parse(text, "t.csv", series, count, &arena, &error)) {
        for (int i = 0; i < count; i++)
            if (series[i].count != sample->counts[i] ||
                memcmp((const char *)series[i].values, (const char *)sample->values[i],
                       (size_t)series[i].count * sizeof(double)) != 0)
                fail_at(__FILE__, __LINE__, "%s, from:\n%s", series[i].summary, text);
    } else {
        /* Bare lines such as 12,5 are the one form here that has two readings. */
        bool is_ambiguous = sample->way[HEADING] == NO_HEADER && sample->way[DECIMAL_COMMA] &&
                            count == 1 && !sample->way[DATES] && sample->way[DELIMITER] != 0;
        if (!is_ambiguous || !strstr(error.message, "column 1: "))
            fail_at(__FILE__, __LINE__, "%s, from:\n%s", error.message, sample->text.bytes);
    }
    arena_free(&arena);
    free(bytes.bytes);
    free(sample->text.bytes);
}

static void each_way_of_saving_gives_the_clean_values(void **state UNUSED) {
    int trial = 0;
    for (int dates = 0; dates <= 1; dates++)
        for (int way = 0; way < WAYS; way++)
            for (int choice = 0; choice < choices[way]; choice++) {
                Sample sample = {.way[DATES] = dates};
                sample.way[way] = choice;
                check_sample(&sample, trial++);
            }
}

static void ways_combined_at_random_give_the_clean_values(void **state UNUSED) {
    Random random;
    random_start(&random, (RandomKey){2, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 4000; trial++) {
        Sample sample = {0};
        for (int way = 0; way < WAYS; way++)
            sample.way[way] = random_below(&random, choices[way]);
        check_sample(&sample, trial);
    }
}

/* `expected` is the values, as "[1, 2]", or a part of the message. */
static void assert_reads(const Noise *noise, const char *header, const char *text,
                         const char *expected) {
    Series series = {.noise = noise, .header = header};
    Arena arena = {0};
    Error error;
    if (observations_parse(text, "t.csv", &series, 1, &arena, &error)) {
        Phrase values = {0};
        for (int i = 0; i < series.count; i++)
            phrase_list(&values, "%.10g", series.values[i]);
        error_set(&error, EBOC_OK, "[%s]", values.text);
    }
    assert_holds(error.message, expected);
    arena_free(&arena);
}

static void marks_are_read_only_when_the_file_settles_them(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"steak\n1,234\n987\n", "t.csv: row 2, column 1: '1,234' is ambiguous"},
        {"day,steak\na,\"1,234\"\n", "row 2, column 2: '1,234' is ambiguous"},
        {"day;steak\na;1.234\n", "row 2, column 2: '1.234' is ambiguous"},
        {"steak\n987\n1.234\n", "row 3, column 1: '1.234' is ambiguous"},
        {"steak\n1.234\n2.345\n", "[1.234, 2.345]"},
        {"steak\n1,234\n2,5\n", "[1.234, 2.5]"},
        {"steak\n1,234\n2.5\n", "[1234, 2.5]"},
        {"steak\n1.234\n1.234,5\n", "[1234, 1234.5]"},
        {"steak\n1 234,567\n", "[1234.567]"},
        {"steak\n1'234\n\u22122\u202F000\n+1E2\n", "[1234, -2000, 100]"},
        {"steak\n1,5\n2.5\n", "row 2, column 1 has a decimal comma, but row 3, column 1"},
        {"12,5\n13\n", "[12.5, 13]"},
        {"12,5\n13,5\n", "row 1, column 1: '12,5' is ambiguous"},
        {"Steak, kg\n12,5\n13\n", "row 2, column 1: '12,5' is ambiguous"},
        {"1 120\n2 130\n", "row 1, column 1: '1 120' is ambiguous"},
        {"day,steak\na,12,5\n", "row 2, column 3: '5' lies beyond the header"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_reads(&steak, NULL, cases[i][0], cases[i][1]);
    assert_reads(&steak, "1", "12,5\n13,5\n", "row 1, column 1: '12,5' is ambiguous");
    assert_reads(&steak, "2", "12,5\n13,6\n", "[5, 6]");
}

static void layouts_are_found_or_refused(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"sep=|\nday|steak\na|1,5\n", "[1.5]"},
        {"# note, 1\nsales\n1\n# 2\n3\n", "[1, 3]"},
        {"steak,note\n1,\"two\nlines\"\nx,\n", "row 4, column 1: 'x' is not a number"},
        {"tags,steak\na;b,1\nc;d,2\n", "[1, 2]"},
        {"steak\tfish\n\t1,5\n\t2,5\n", "column 1 holds no value"},
        {"day,steak,\na,1,checked\nb,2,\n", "[1, 2]"},
        {"2024-01-30,NA\n2024-01-31,5\n", "[5]"},
        {"12 kg\n13\n", "row 1, column 1: '12 kg' is not a number"},
        {"sales\n#DIV/0!\n13\n", "row 2, column 1: '#DIV/0!' is not a number"},
        {"inf\n13\n", "row 1, column 1: 'inf' is not a number"},
        {"\uFF17\n13\n", "row 1, column 1: '\uFF17' is not a number"},
        {"steak,year,\"\"\n7,1990,\"1\"\n", "[7]"},
        {"steak\n1\n####\n", "row 3, column 1: '####' is not a number"},
        {"steak\n\"1\"2\n", "row 2, column 1: '1\"2' is not a number"},
        {"steak\n1e999\n", "row 2, column 1: '1e999' is not a number"},
        {"day,steak\na,1\nTotal,1\n", "row 3, column 1: 'Total' marks a summary"},
        {"day,steak\na,\"1\n", "row 2, column 2: a quote is never closed"},
        {"steak,Steak\n1,2\n", "row 1: columns 1 and 2 are both named"},
        {"year,volume\n1871,1120\n", "no column is named 'demand_steak'; there are 'year', 'vol"},
        {"date,2024\n2024-01-31,5\n", "no column is named"},
        {"1;2\n3;4\n", "there is no header"},
        {"steak\n", "no row of numbers"},
        {"", "no row of numbers"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_reads(&steak, NULL, cases[i][0], cases[i][1]);
    assert_reads(&steak, "VALUE", "\"\",\"time\",\"value\"\n\"1\",1990,7\n", "[7]");
    assert_reads(&steak, "2024", "date,2023,2024\n2024-01-31,5,6\n", "[6]");
    assert_reads(&steak, "спрос_ż", "день;СПРОС Ż\nпн;4\n", "[4]");
    assert_reads(&steak, "fish", "steak\n1\n", "no column is named 'fish'");
}

static void a_products_number_is_not_taken_for_a_value(void **state UNUSED) {
    const Noise first = {.name = "demand_1", .product = "1"};
    const Noise coded = {.name = "demand_101", .product = "101"};
    assert_reads(&first, NULL, "date,1\n2024-01-31,5\n", "[5]");
    assert_reads(&first, NULL, "Sales\ndate,2,1\n2024-01-31,5,6\n", "[6]");
    assert_reads(&first, NULL, "2024-01-30,1\n2024-01-31,5\n", "[1, 5]");
    assert_reads(&first, NULL, "1\n5\n", "[1, 5]");
    assert_reads(&coded, NULL, "101\n5\n", "row 1, column 1: '101' is ambiguous");
}

static void impossible_values_are_refused(void **state UNUSED) {
    Noise noise = {.name = "d", .family = &family_exponential};
    assert_reads(&noise, NULL, "n,d\n1,0\n\n2,-3\n", "row 4, column 2: '-3' is impossible for d");
    noise.family = &family_poisson;
    assert_reads(&noise, NULL, "d\n2.0\n2.5\n", "row 3, column 1: '2.5' is impossible");
    noise.family = &family_lognormal;
    assert_reads(&noise, NULL, "d\n0\n", "above zero");
    noise = (Noise){"d", .family = &family_discrete, .value_count = 1, .values = (double[]){4}};
    assert_reads(&noise, NULL, "d\n4\n5\n", "row 3, column 1: '5' is impossible");
}

static void the_summary_says_what_was_read(void **state UNUSED) {
    Series series = {.noise = &steak};
    Arena arena = {0};
    Error error;
    write_text("t.csv", "day,Steak\na,1\nb,\nc,NA\n,\nd,#N/A\ne,4\n");
    assert_ok(observations_read("t.csv", &series, 1, &arena, &error), error);
    assert_string_equal(series.summary,
                        "demand_steak: read 2 values from column 2 ('Steak') of t.csv: mean 2.5, "
                        "range 1 to 4; warning: skipped 3 missing cells");
    arena_free(&arena);
}

static void a_stray_byte_spoils_no_other_letter(void **state UNUSED) {
    Series series = {.noise = &bread};
    Arena arena = {0};
    Error error;
    write_text("t.csv", "shop,brötchen\nS\xFCr,1\n");
    assert_ok(observations_read("t.csv", &series, 1, &arena, &error), error);
    assert_near(series.values[0], 1, 0);
    arena_free(&arena);
}

static void assert_file_refused(const char *path, const char *cause) {
    Arena arena = {0};
    Error error;
    assert_false(observations_read(path, &(Series){.noise = &steak}, 1, &arena, &error));
    assert_holds(error.message, cause);
    arena_free(&arena);
}

static void what_is_no_table_or_too_large_is_refused(void **state UNUSED) {
    assert_file_refused("absent.csv", "absent.csv: cannot be read");
    assert_file_refused(".", ".: cannot be read");
    write_bytes("t.xlsx", "PK\3\4\0\0", 6);
    assert_file_refused("t.xlsx", "save a workbook as CSV");
    write_bytes("t.csv.gz", "\x1F\x8B\x08\0", 4);
    assert_file_refused("t.csv.gz", "compressed by gzip");
    assert_int_equal(truncate("t.xlsx", MAX_TABLE_BYTES + 1), 0);
    assert_file_refused("t.xlsx", "larger than the limit of 256 MB");
    Text text = {0};
    repeat(&text, MAX_TABLE_COLUMNS - 1, "%d;");
    assert_reads(&steak, "16383", text.bytes, "[16382]");
    append(&text, ";");
    assert_reads(&steak, "16383", text.bytes, "row 1: more than 16384 columns");
    free(text.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_way_of_saving_gives_the_clean_values),
        cmocka_unit_test(ways_combined_at_random_give_the_clean_values),
        cmocka_unit_test(marks_are_read_only_when_the_file_settles_them),
        cmocka_unit_test(layouts_are_found_or_refused),
        cmocka_unit_test(a_products_number_is_not_taken_for_a_value),
        cmocka_unit_test(impossible_values_are_refused),
        cmocka_unit_test(the_summary_says_what_was_read),
        cmocka_unit_test(a_stray_byte_spoils_no_other_letter),
        cmocka_unit_test(what_is_no_table_or_too_large_is_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
