#include "table/header.h"

#include "table/cell.h"
#include "table/spelling.h"
#include "table/subheading.h"

const char *header_name_of(const TableRow *row, const Series *series) {
    const char *names[] = {series->header ? series->header : series->noise->name,
                           series->header ? NULL : series->noise->product};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (table_find_name(row, names[i], 0) >= 0)
            return names[i];
    return NULL;
}

/* Whether one of the next few values in the column is a number. */
static bool numbers_follow(const Table *table, const Request *request, int row, int column,
                           int tries) {
    for (row++; row < table->count && tries > 0; row++) {
        const char *cell = table_cell(&table->rows[row], column);
        if (cell_is_number(cell))
            return true;
        tries -= !request_is_missing(request, cell);
    }
    return false;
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
        const char *name = header_name_of(row, &series[i]);
        column = name ? table_find_name(row, name, 0) : column;
        if (name && !cell_is_number(name))
            return column;
        numerals += name && !series[i].header;
    }
    return numerals == count && ((index == 0 && count > 1) || labels_a_column(table, index))
               ? column
               : -1;
}

/* A row of data can lack a number, as "Monday,NA" and "12 kg" do. `numbers` is the column in which
 * they start below it. */
static bool is_data_without_number(const Request *request, const TableRow *row, int numbers) {
    for (int column = row->fields > numbers ? numbers : 0; column < row->width; column++)
        if (!request_is_missing(request, row->cells[column]) &&
            !cell_resembles_value(row->cells[column]))
            return false;
    return true;
}

static bool holds_date(const TableRow *row) {
    for (int column = 0; column < row->width; column++)
        if (spelling_is_date(row->cells[column]))
            return true;
    return false;
}

/* As a row of data is, even if its value is spoilt. */
static bool is_dated_like_next(const TableRow *row) {
    for (int column = 0; row->width == row[1].width && column < row->width; column++)
        if (spelling_is_date(row->cells[column]) && spelling_is_date(row[1].cells[column]))
            return true;
    return false;
}

/* Whether the row could be data like the sample: it has no word in place of a date, or of a
 * first number. A first cell such as "#" or "Area:" marks a note. */
static bool is_like(const TableRow *row, const TableRow *sample) {
    const char *first = row->cells[0];
    if (table_first_number(row) < 0 || *first == '#' || (*first && strchr(first, 0)[-1] == ':'))
        return false;
    for (int column = 0; column < larger_int(row->width, sample->width); column++) {
        const char *cell = table_cell(row, column), *model = table_cell(sample, column);
        if (!cell_is_missing(cell) && spelling_is_date(model) && !cell_resembles_value(cell) &&
            !spelling_is_date(cell))
            return false;
        if (column == 0 && *cell && !cell_resembles_value(cell) && cell_is_number(model))
            return false;
    }
    return true;
}

/* The first row of numbers, passing over notes that hold some. They are notes if a row of headings
 * stands below them, and they are unlike the data below that. */
static int find_first_numbers(const Table *table) {
    const TableRow *rows = table->rows;
    int first = 0;
    while (first < table->count && table_first_number(&rows[first]) < 0)
        first++;
    for (int data = first + 2; data < smaller_int(table->count, MOST_ROWS_ABOVE); data++) {
        const TableRow *above = &rows[data - 1];
        if (table_first_number(&rows[data]) < 0 || table_first_number(above) >= 0 ||
            above->width < 2 || holds_date(above) ||
            !(labels_a_column(table, data - 1) || subheading_is_formats(above)))
            continue;
        for (int note = first; note < data; note++)
            if (is_like(&rows[note], &rows[data]))
                return first;
        return data;
    }
    return first;
}

/* The last row of a stack may hold only units, or head only the first few columns. */
static int top_of_stack(const Table *table, int last) {
    int width = last + 1 < table->count ? table->rows[last + 1].width : 0;
    for (int top = last; top >= 0 && table->rows[top].width > 1; top--) {
        const TableRow *row = &table->rows[top];
        if (row->width >= width && !subheading_is_units(row))
            return row->width == width ? top : last;
    }
    return last;
}

/* With no name to go by, the header is the row above the first numbers, unless these are headings
 * themselves, as in "date,2024". */
static Header guess_header(const Table *table, const Request *request) {
    int first = find_first_numbers(table);
    if (first < table->count && (first == 0 || table->rows[first - 1].width == 1) &&
        labels_a_column(table, first))
        return (Header){.row = &table->rows[first], .first_data = first + 1};
    int numbers = first < table->count ? table_first_number(&table->rows[first]) : 0;
    while (first > 0 && (is_data_without_number(request, &table->rows[first - 1], numbers) ||
                         (first < table->count && is_dated_like_next(&table->rows[first - 1]))))
        first--;
    return (Header){.row = first > 0 ? &table->rows[top_of_stack(table, first - 1)] : NULL,
                    .first_data = first};
}

/* In a long table, a series' name stands in rows of data. */
static bool is_labelled_data(const Table *table, const Request *request, Header guess, Place name) {
    int index = (int)(name.row - table->rows);
    if (index < guess.first_data || !(guess.row ? guess.row->width > 1 : holds_date(name.row)))
        return false;
    return holds_date(name.row) ||
           (table_first_number(name.row) >= 0 && !labels_a_column(table, index)) ||
           !numbers_follow(table, request, index, name.column, MOST_SUBHEADINGS);
}

/* A title may repeat a column's name, so the row that numbers follow is preferred. */
static int find_named_row(const Table *table, const Request *request, Header guess) {
    int found = -1;
    for (int index = 0; index < smaller_int(table->count, MOST_ROWS_ABOVE); index++) {
        Place name = {&table->rows[index], -1};
        if (request->count == 0)
            name.column = table_find_name(name.row, "regime", 0);
        else
            name.column = column_if_header(table, index, request->series, request->count);
        if (name.column < 0 ||
            (request->count > 0 && is_labelled_data(table, request, guess, name)))
            continue;
        found = index;
        if (numbers_follow(table, request, index, name.column, 1))
            break;
    }
    return found;
}

Header header_find(const Table *table, const Request *request) {
    Header header = guess_header(table, request);
    int named = find_named_row(table, request, header);
    if (named >= 0)
        header = (Header){&table->rows[named], named + 1, true};
    if (header.row)
        header.first_data = subheading_skip(table, request, header.row, header.first_data);
    return header;
}
