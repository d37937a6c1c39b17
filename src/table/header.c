#include "table/header.h"

#include "base/text.h"
#include "table/cell.h"

/* Titles and notes take up no more rows than this. */
enum { MOST_ROWS_ABOVE = 100 };

/* The first column from `start` on that bears the name, or −1. */
static int find_name(const TableRow *row, const char *name, int start) {
    for (int column = start; row && name && column < row->width; column++)
        if (cell_has_name(row->cells[column], name))
            return column;
    return -1;
}

/* The name under which the row lists the series, or NULL. */
static const char *name_in(const TableRow *row, const Series *series) {
    const char *names[] = {series->header ? series->header : series->noise->name,
                           series->header ? NULL : series->noise->product};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (find_name(row, names[i], 0) >= 0)
            return names[i];
    return NULL;
}

static bool numbers_follow(const Table *table, int row, int column) {
    for (row++; row < table->count; row++)
        if (!cell_is_missing(table_cell(&table->rows[row], column)))
            return cell_is_number(table_cell(&table->rows[row], column));
    return true;
}

/* Whether a word in the row stands above dates or numbers, as no row of data has one. */
static bool labels_a_column(const Table *table, int index) {
    const TableRow *row = &table->rows[index];
    for (int column = 0; index + 1 < table->count && column < row->width; column++) {
        const char *cell = row->cells[column];
        bool is_label =
            !cell_is_missing(cell) && !cell_resembles_value(cell) && !cell_is_number(cell);
        for (int below = index + 1; is_label && below < smaller_int(table->count, index + 4);
             below++)
            is_label = cell_resembles_value(table_cell(&table->rows[below], column));
        if (is_label)
            return true;
    }
    return false;
}

/* Products are named 1, 2, … by default, which could be data. Such names mark a header only if the
 * row has them all, and a label too or no row above it. Returns the column of one series, or −1. */
static int column_if_header(const Table *table, int index, const Series *series, int count) {
    const TableRow *row = &table->rows[index];
    int numerals = 0, column = -1;
    for (int i = 0; i < count; i++) {
        const char *name = name_in(row, &series[i]);
        column = name ? find_name(row, name, 0) : column;
        if (name && !cell_is_number(name))
            return column;
        numerals += name && !series[i].header;
    }
    return numerals == count && ((index == 0 && count > 1) || labels_a_column(table, index))
               ? column
               : -1;
}

static int first_number(const TableRow *row) {
    for (int column = 0; column < row->width; column++)
        if (cell_is_number(row->cells[column]))
            return column;
    return -1;
}

/* A row of data can lack a number, as "Monday,NA" and "12 kg" do. `numbers` is the column in which
 * they start below it. */
static bool is_data_without_number(const TableRow *row, int numbers) {
    for (int column = row->fields > numbers ? numbers : 0; column < row->width; column++)
        if (!cell_is_missing(row->cells[column]) && !cell_resembles_value(row->cells[column]))
            return false;
    return true;
}

/* With no name to go by, the header is the row above the first numbers, unless these are headings
 * themselves, as in "date,2024". */
static Header guess_header(const Table *table) {
    int first = 0;
    while (first < table->count && first_number(&table->rows[first]) < 0)
        first++;
    if (first < table->count && (first == 0 || table->rows[first - 1].width == 1) &&
        labels_a_column(table, first))
        return (Header){.row = &table->rows[first], .first_data = first + 1};
    int numbers = first < table->count ? first_number(&table->rows[first]) : 0;
    while (first > 0 && is_data_without_number(&table->rows[first - 1], numbers))
        first--;
    return (Header){.row = first > 0 ? &table->rows[first - 1] : NULL, .first_data = first};
}

/* A title may repeat a column's name, so the row that numbers follow is preferred. */
Header header_find(const Table *table, const Series *series, int count) {
    int found = -1;
    for (int index = 0; index < smaller_int(table->count, MOST_ROWS_ABOVE); index++) {
        int column = column_if_header(table, index, series, count);
        if (column >= 0)
            found = index;
        if (column >= 0 && numbers_follow(table, index, column))
            break;
    }
    return found >= 0 ? (Header){&table->rows[found], found + 1, true} : guess_header(table);
}

/* The one column that the data can be in: the only one, or with no header, the only one of
 * numbers. −1 if there is no such column. */
static int only_column(const Table *table, Header header) {
    int only = header.row ? header.row->width - 1 : -1;
    if (header.row && find_name(header.row, header.row->cells[only], 0) != only)
        return -1;
    for (int column = 0; header.row && column < only; column++)
        if (*header.row->cells[column])
            return -1;
    for (const TableRow *row = table->rows + header.first_data; row < table->rows + table->count;
         row++)
        for (int column = 0; column < row->width; column++) {
            if (column == only || !cell_is_number(row->cells[column]))
                continue;
            if (only >= 0)
                return -1;
            only = column;
        }
    return only;
}

static bool fail_to_find(const Table *table, Header header, const Series *series, Error *error) {
    const char *noise = series->noise->name, *wanted = series->header ? series->header : noise;
    if (!header.row)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d: there is no header to say which column is '%s'%s. Add one, or "
                    "give the column's number, as in --column %s=2",
                    table->name, table->rows->line, wanted,
                    table->delimiter == ',' ? ", or whether the commas are decimal marks" : "",
                    noise);
    Phrase present = {0};
    for (int column = 0; column < header.row->width; column++)
        phrase_list(&present, "'%s'", header.row->cells[column]);
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d: no column is named '%s'; there are %s. Choose one with --column "
                "%s=HEADER, or in a truth, with column:",
                table->name, header.row->line, wanted, present.text, noise);
}

/* A first value of 1 is too common to doubt, though 1 is the first product's default name. */
static bool check_first_is_data(const Table *table, const Series *series, Error *error) {
    const char *product = series->noise->product, *first = table_cell(table->rows, series->column);
    if (series->header || !product || strcmp(product, "1") == 0 || strcmp(product, first) != 0)
        return true;
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d, column %d: '%s' is ambiguous: it may be the product's name or a "
                "value. Head the column '%s'",
                table->name, table->rows->line, series->column + 1, first, series->noise->name);
}

bool header_assign(const Table *table, Header header, Series *series, int count, Error *error) {
    for (Series *one = series; one < series + count; one++) {
        const char *name = name_in(header.row, one);
        double position;
        one->column = find_name(header.row, name, 0);
        if (header.row && find_name(header.row, name, one->column + 1) >= 0)
            return FAIL(error, EBOC_BAD_INPUT, "%s: row %d: columns %d and %d are both named '%s'",
                        table->name, header.row->line, one->column + 1,
                        find_name(header.row, name, one->column + 1) + 1, name);
        if (!name && one->header && text_to_number(one->header, &position) && position >= 1 &&
            position <= MAX_TABLE_COLUMNS && position == (int)position)
            one->column = (int)position - 1;
        else if (!name && count == 1 && !(one->header && header.row))
            one->column = only_column(table, header);
        if (one->column < 0)
            return fail_to_find(table, header, one, error);
        if (!header.row && !check_first_is_data(table, one, error))
            return false;
    }
    return true;
}
