#include "table/sheet.h"

#include "base/text.h"
#include "table/cell.h"
#include "table/spelling.h"

static bool lay_out(const char *text, char delimiter, const char *name, const Request *request,
                    Arena *arena, Sheet *sheet, Error *error) {
    if (!table_split(text, delimiter, name, arena, &sheet->table, error))
        return false;
    sheet->header = header_find(&sheet->table, request);
    sheet->first = sheet->table.rows + sheet->header.first_data;
    sheet->end = sheet->table.rows + sheet->table.count;
    return true;
}

static bool has_named_columns(const Sheet *sheet) {
    return sheet->header.is_named && sheet->header.row->width > 1;
}

/* The commonest delimiter may be only part of the values. One that splits the header into the names
 * that were asked for is a better choice. */
static bool split_columns(const char *text, const char *name, const Request *request, Arena *arena,
                          Sheet *sheet, Error *error) {
    char commonest = table_find_delimiter(text);
    if (!lay_out(text, commonest, name, request, arena, sheet, error))
        return false;
    for (const char *other = TABLE_DELIMITERS; *other && !has_named_columns(sheet); other++) {
        Sheet trial = {0};
        Error ignored;
        if (*other != commonest && strchr(text, *other) &&
            lay_out(text, *other, name, request, arena, &trial, &ignored) &&
            has_named_columns(&trial))
            *sheet = trial;
    }
    return true;
}

/* Whether the delimiters could all lie in a title, in one heading, or within numbers. */
static bool may_be_one_column(const Sheet *whole_lines) {
    for (const TableRow *row = whole_lines->first; row < whole_lines->end; row++)
        if (strpbrk(row->cells[0], TABLE_DELIMITERS) && !cell_is_number(row->cells[0]))
            return false;
    const char *heading = whole_lines->header.row ? whole_lines->header.row->cells[0] : "";
    bool splits = strpbrk(heading, "\t|") || (strchr(heading, ',') && !strstr(heading, ", "));
    return !splits && whole_lines->first < whole_lines->end;
}

/* Lines such as 12,5 could be two columns. A header of one name, or a number with no comma, shows
 * that they are one. */
static bool shows_one_column(const Sheet *whole_lines) {
    const TableRow *header = whole_lines->header.row;
    for (const TableRow *row = whole_lines->first; row < whole_lines->end; row++)
        if (!strchr(row->cells[0], ',') && cell_is_number(row->cells[0]))
            return true;
    return whole_lines->header.is_named || (header && !strpbrk(header->cells[0], " ,"));
}

/* The first date of a table that has no number at all; or else a place with no row. */
static Place find_lone_date(const Table *table) {
    Place date = {0};
    for (const TableRow *row = table->rows; row < table->rows + table->count; row++) {
        if (table_first_number(row) >= 0)
            return (Place){0};
        for (int column = 0; !date.row && column < row->width; column++)
            if (spelling_is_date(row->cells[column]))
                date = (Place){row, column};
    }
    return date;
}

bool sheet_lay_out(const char *text, const char *name, const Request *request, Arena *arena,
                   Sheet *sheet, Error *error) {
    if (!split_columns(text, name, request, arena, sheet, error))
        return false;
    bool is_plainly_wide =
        has_named_columns(sheet) && (request->count > 1 || sheet->table.delimiter != ',');
    Sheet whole_lines = {0};
    Error ignored;
    if (sheet->table.delimiter && !is_plainly_wide &&
        lay_out(text, 0, name, request, arena, &whole_lines, &ignored) &&
        may_be_one_column(&whole_lines)) {
        sheet->may_be_one_column = true;
        if (!has_named_columns(sheet) &&
            (request->options->decimal == ',' || shows_one_column(&whole_lines)))
            *sheet = whole_lines;
    }
    if (arena->failed)
        return error_no_memory(error);
    Place date = find_lone_date(&sheet->table);
    if (date.row && request->count > 0 && !has_named_columns(sheet))
        return REJECT(date, error,
                      "is a date, and the file has only dates and no numbers. Add a column of the "
                      "values of %s",
                      request->series->noise->name);
    return sheet->first < sheet->end ||
           FAIL(error, EBOC_BAD_INPUT, "%s: there is no row of numbers", name);
}

const TableRow *sheet_headings_row(const Sheet *sheet) {
    const TableRow *header = sheet->header.row;
    bool is_title = header && !sheet->header.is_named && header->width == 1;
    return is_title ? NULL : header;
}

/* A column with an empty heading is harmless. */
bool sheet_check_width(const Sheet *sheet, const TableRow *row, Error *error) {
    const TableRow *header = sheet_headings_row(sheet);
    if (!header || row->width <= header->width || row->fields <= header->fields)
        return true;
    return REJECT((Place){row, row->width - 1}, error,
                  "lies beyond the header's last column; a value that holds the delimiter needs "
                  "quotes");
}

int sheet_find(const Sheet *sheet, const char *name) {
    for (const TableRow *row = sheet->header.row; row && row < sheet->first; row++) {
        int column = table_find_name(row, name, 0);
        if (column >= 0)
            return column;
    }
    return -1;
}

int sheet_find_any(const Sheet *sheet, const char *const *names) {
    int column = -1;
    for (; *names && column < 0; names++)
        column = sheet_find(sheet, *names);
    return column;
}

const char *sheet_heading(const Sheet *sheet, int column) {
    for (const TableRow *row = sheet->header.row; row && row < sheet->first; row++)
        if (*table_cell(row, column))
            return row->cells[column];
    return "";
}

Phrase sheet_headings(const Sheet *sheet) {
    Phrase headings = {0};
    for (int column = 0; sheet->header.row && column < sheet->header.row->width; column++)
        phrase_list(&headings, "'%s'", sheet_heading(sheet, column));
    return headings;
}

const TableRow *sheet_sample_end(const Sheet *sheet) {
    enum { SAMPLE_ROWS = 200 }; /* enough to tell what a column holds */
    return sheet->end - sheet->first > SAMPLE_ROWS ? sheet->first + SAMPLE_ROWS : sheet->end;
}

int sheet_width(const Sheet *sheet) {
    int width = sheet->header.row ? sheet->header.row->width : 0;
    for (const TableRow *row = sheet->first; row < sheet_sample_end(sheet); row++)
        width = larger_int(width, row->width);
    return width;
}

bool sheet_mostly(const Sheet *sheet, int column, bool (*is_so)(const char *cell)) {
    int lead = 0;
    for (const TableRow *row = sheet->first; row < sheet_sample_end(sheet); row++)
        if (!cell_is_missing(table_cell(row, column)))
            lead += is_so(row->cells[column]) ? 2 : -1;
    return lead > 0;
}

bool sheet_check_unique(const Sheet *sheet, const char *name, Error *error) {
    const TableRow *row = sheet->header.row;
    int first = table_find_name(row, name, 0), second = table_find_name(row, name, first + 1);
    return second < 0 ||
           FAIL(error, EBOC_BAD_INPUT, "%s: row %d: columns %d and %d are both named '%s'",
                sheet->table.name, row->line, first + 1, second + 1, name);
}

bool sheet_choose(const Sheet *sheet, const char *option, const char *name, int *column,
                  Error *error) {
    *column = sheet_find(sheet, name);
    if (*column >= 0)
        return sheet_check_unique(sheet, name, error);
    *column = cell_position(name, sheet_width(sheet));
    if (*column >= 0)
        return true;
    if (!sheet->header.row)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d: there is no header to say which column is '%s'. Add one, or give "
                    "%s the column's number",
                    sheet->table.name, sheet->first->line, name, option);
    return FAIL(error, EBOC_BAD_INPUT, "%s: row %d: %s: no column is named '%s'; there are %s",
                sheet->table.name, sheet->header.row->line, option, name,
                sheet_headings(sheet).text);
}
