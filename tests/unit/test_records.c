#include "input_support.h"
#include "table/records.h"

/* `expected` is the whole table, as "a|b 2:'x'|1.5" with each row's line, or a part of the message.
 */
static void assert_records(const char *text, const char *expected) {
    Arena arena = {0};
    Records records;
    Error error;
    Text found = {0};
    if (records_parse(text, "t.csv", &arena, &records, &error)) {
        for (int i = 0; i < records.columns; i++)
            append(&found, "%s%s", i ? "|" : "", records.headings[i]);
        for (int i = 0; i < records.rows * records.columns; i++) {
            append(&found, i % records.columns ? "|" : " %d:", records.lines[i / records.columns]);
            if (isnan(records.numbers[i]))
                append(&found, "'%s'", records.cells[i]);
            else
                append(&found, "%g", records.numbers[i]);
        }
        assert_string_equal(found.bytes, expected);
    } else {
        assert_holds(error.message, expected);
    }
    free(found.bytes);
    arena_free(&arena);
}

static void tables_are_read_as_people_save_them(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"plant,region,most\na, north ,1.5\nb,,2\n",
         "plant|region|most 2:'a'|'north'|1.5 3:'b'|''|2"},
        {",0,1\n0,5,6\n", "|0|1 2:0|5|6"},
        {"plant;most\n\na;1.234,5\n;\nb;2.000\n", "plant|most 3:'a'|1234.5 5:'b'|2000"},
        {"Plants,,\nplant,least,most\na,1,2\n", "plant|least|most 3:'a'|1|2"},
        {"Plants, 2024\nplant,least,most\na,1,2\n", "plant|least|most 3:'a'|1|2"},
        {"Plants, 2024\n\nplant,most\na,2\n", "plant|most 4:'a'|2"},
        {"Plants\nplant,region\na,north\n", "plant|region 3:'a'|'north'"},
        {"plant,most\n,MW\na,2\n", "plant|most 3:'a'|2"},
        {",plant,,most,\n,a,,2,\n", "plant|most 2:'a'|2"},
        {"plant,most,note\na,1,\nb,2,\n", "plant|most|note 2:'a'|1|'' 3:'b'|2|''"},
        {"region\nnorth\nsouth\n", "region 2:'north' 3:'south'"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_records(cases[i][0], cases[i][1]);
}

static void what_is_ragged_or_ambiguous_is_refused(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"plant,most\na,1,5\nb,2\nc,3\n", "t.csv: row 2, column 3: '5' lies beyond"},
        {"plant,most\na,1,5\nb,2,5\nc,3,5\n", "row 2, column 3: '5' lies beyond"},
        {"plant,least,most\na,1,2\nb,2\nc,1,2\n", "row 3, column 2: the row ends here"},
        {"plant,most,Most\na,1,2\n", "row 1, column 3: 'Most' heads column 2 too"},
        {"plant,,most\na,1,2\n", "row 1, column 2: the column has no heading"},
        {"plant,most\na,1\n,2\n", "row 3, column 1: the row has no name"},
        {"plant;most\na;1.234\n", "row 2, column 2: '1.234' is ambiguous"},
        {"plant;most\na;1.5\nb;2,5\n", "has a decimal comma"},
        {"Plants, 2024\nplant,most\na,2\n", "row 2 is ambiguous"},
        {"plant,most\na,1\nTotal,1\n", "row 3, column 1: 'Total' marks a summary"},
        {"plant,most\na,1\nb,1\nSource: us,\n", "row 4, column 1: 'Source: us' stands alone"},
        {"plant,most\na,1\nplant,most\nb,2\n", "row 3, column 1: 'plant' starts the header again"},
        {"plant,most\n", "it needs a header, and a row"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_records(cases[i][0], cases[i][1]);
}

static void each_encoding_gives_the_same_cells(void **state UNUSED) {
    for (int i = 0; i < COUNT_OF(ENCODINGS); i++) {
        Text bytes = encoded("plant\tmost\nmauá\t2,5\n", ENCODINGS[i], "\r\n");
        write_bytes("t.csv", bytes.bytes, bytes.size);
        Arena arena = {0};
        Records records;
        Error error;
        assert_ok(records_read("t.csv", &arena, &records, &error), error);
        assert_string_equal(records.cells[0], "mauá");
        assert_near(records.numbers[1], 2.5, 0);
        arena_free(&arena);
        free(bytes.bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_are_read_as_people_save_them),
        cmocka_unit_test(what_is_ragged_or_ambiguous_is_refused),
        cmocka_unit_test(each_encoding_gives_the_same_cells),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
