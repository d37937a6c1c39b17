#include "table/records.h"

#include <math.h>

#include "table/cell.h"
#include "table/decode.h"
#include "table/marks.h"
#include "table/subheading.h"

typedef struct {
    Table table;
    const TableRow *header, *first, *end;
    int *columns; /* those that hold anything */
    int count;
} Frame;

static int filled_cells(const TableRow *row) {
    int count = 0;
    for (int column = 0; column < row->width; column++)
        count += *row->cells[column] != '\0';
    return count;
}

/* The width that most of the table's lower half reaches. Titles fall short of it. */
static int body_width(const Table *table) {
    int width = 1, start = table->count / 2;
    for (;; width++) {
        int wider = 0;
        for (int i = start; i < table->count; i++)
            wider += table->rows[i].width > width;
        if (2 * wider <= table->count - start)
            return width;
    }
}

/* Whether the row holds no number, but has a word above a column of them. */
static bool heads_numbers(const TableRow *row, const TableRow *end) {
    if (table_first_number(row) >= 0)
        return false;
    for (int column = 1; column < row->width && row + 1 < end; column++) {
        bool heads = !cell_is_missing(row->cells[column]);
        for (const TableRow *below = row + 1; heads && below < end; below++)
            heads = cell_is_number(table_cell(below, column));
        if (heads)
            return true;
    }
    return false;
}

static bool is_set_apart(const TableRow *row) {
    return row[1].line > row->line + 1;
}

/* A row of single words, right above what would be the header, is a header that is too short. */
static bool is_short_header(const TableRow *row, const TableRow *end) {
    if (filled_cells(row) < 2 || !*row[1].cells[0] || heads_numbers(row + 1, end))
        return false;
    bool has_sentence = is_set_apart(row);
    for (int column = 0; column < row->width; column++)
        has_sentence |= strchr(row->cells[column], ' ') != NULL;
    return !has_sentence || table_first_number(row + 1) >= 0;
}

static bool find_header(Frame *frame, Error *error) {
    const Table *table = &frame->table;
    const TableRow *header = table->rows, *end = table->rows + table->count;
    if (table->count < 2)
        return FAIL(error, EBOC_BAD_INPUT, "%s: it needs a header, and a row for each member",
                    table->name);
    int width = body_width(table);
    while (header + 2 < end &&
           (header->width < width ||
            (header->width == 1 && header[1].width > 1 && heads_numbers(header + 1, end))))
        header++;
    if (header > table->rows && is_short_header(header - 1, end))
        header--;
    else if (header + 2 < end && is_set_apart(header) && !subheading_is_units(header + 1) &&
             (width == 1 ? !is_set_apart(header + 1) : heads_numbers(header + 1, end)))
        header++;
    frame->header = header;
    frame->first = header + 1;
    frame->end = end;
    if (!heads_numbers(frame->first, end))
        return true;
    if (subheading_is_units(frame->first) || subheading_is_formats(frame->first)) {
        frame->first++;
        return true;
    }
    return FAIL(error, EBOC_BAD_INPUT,
                "%s: row %d is ambiguous: it has words above numbers, so it may be a member or a "
                "header. If row %d is a title, leave an empty row below it",
                table->name, frame->first->line, header->line);
}

static bool is_empty_column(const Frame *frame, int column) {
    for (const TableRow *row = frame->first; row < frame->end; row++)
        if (*table_cell(row, column))
            return false;
    return true;
}

static bool choose_columns(Frame *frame, Error *error) {
    const TableRow *header = frame->header;
    for (int column = 0; column < header->width; column++) {
        const char *heading = header->cells[column];
        if (!*heading && is_empty_column(frame, column))
            continue;
        if (!*heading && frame->count > 0)
            return FAIL(error, EBOC_BAD_INPUT, "%s: row %d, column %d: the column has no heading",
                        frame->table.name, header->line, column + 1);
        int first = table_find_name(header, heading, 0);
        if (*heading && first != column)
            return REJECT((Place){header, column}, error, "heads column %d too; rename one",
                          first + 1);
        frame->columns[frame->count++] = column;
    }
    return true;
}

static bool check_row(const Frame *frame, const TableRow *row, Error *error) {
    const Table *table = &frame->table;
    Place name = {row, frame->columns[0]};
    const char *cell = table_cell(row, name.column);
    if (row->width > frame->header->width)
        return REJECT((Place){row, row->width - 1}, error,
                      "lies beyond the header's last column. Head its column; or if a value holds "
                      "the delimiter, quote it");
    if (row->fields < frame->header->width)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d, column %d: the row ends here, but the header has %d columns",
                    table->name, row->line, row->fields, frame->header->width);
    if (!*cell)
        return FAIL(error, EBOC_BAD_INPUT, "%s: row %d, column %d: the row has no name",
                    table->name, row->line, name.column + 1);
    if (cell_is_summary(cell))
        return REJECT(name, error, "marks a summary, not a member; remove the row");
    if (frame->count > 1 && filled_cells(row) == 1 && strpbrk(cell, " :"))
        return REJECT(name, error,
                      "stands alone, so it may be a note. Remove it, or start it with '# '");
    bool repeats_header = table_first_number(row) < 0;
    for (int i = 0; i < frame->count && repeats_header; i++)
        repeats_header = strcmp(table_cell(row, frame->columns[i]),
                                frame->header->cells[frame->columns[i]]) == 0;
    return !repeats_header || REJECT(name, error, "starts the header again; remove the row");
}

/* A name such as 1.10 says nothing about the decimal mark. */
static bool find_decimal_mark(const Frame *frame, char *mark, Error *error) {
    Marks marks = {0};
    for (const TableRow *row = frame->first; row < frame->end; row++)
        for (int i = 1; i < frame->count; i++)
            marks_note(&marks, (Place){row, frame->columns[i]});
    return marks_settle(&marks, &frame->table,
                        "Save the numbers without grouping, or add a trailing 0 to one", mark,
                        error);
}

static bool copy_out(const Frame *frame, char mark, Arena *arena, Records *records, Error *error) {
    int rows = (int)(frame->end - frame->first), columns = frame->count;
    *records = (Records){rows,
                         columns,
                         ARENA_NEW(arena, const char *, columns),
                         ARENA_NEW(arena, const char *, row_at(rows, columns)),
                         ARENA_NEW(arena, double, row_at(rows, columns)),
                         ARENA_NEW(arena, int, rows)};
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < columns; i++)
        records->headings[i] = frame->header->cells[frame->columns[i]];
    for (int row = 0; row < rows; row++) {
        records->lines[row] = frame->first[row].line;
        for (int i = 0; i < columns; i++) {
            size_t at = row_at(row, columns) + (size_t)i;
            records->cells[at] = table_cell(&frame->first[row], frame->columns[i]);
            if (!cell_read_number(records->cells[at], mark, &records->numbers[at]))
                records->numbers[at] = NAN;
        }
    }
    return true;
}

bool records_parse(const char *text, const char *name, Arena *arena, Records *records,
                   Error *error) {
    Frame frame = {0};
    char mark;
    if (!table_split(text, table_find_delimiter(text), name, arena, &frame.table, error) ||
        !find_header(&frame, error))
        return false;
    frame.columns = ARENA_NEW(arena, int, frame.header->width);
    if (!frame.columns)
        return error_no_memory(error);
    if (!choose_columns(&frame, error))
        return false;
    for (const TableRow *row = frame.first; row < frame.end; row++)
        if (!check_row(&frame, row, error))
            return false;
    return find_decimal_mark(&frame, &mark, error) && copy_out(&frame, mark, arena, records, error);
}

bool records_read(const char *path, Arena *arena, Records *records, Error *error) {
    Arena scratch = {0};
    const char *text = decode_file(path, MAX_TABLE_BYTES, &scratch, error);
    bool ok = text && records_parse(text, path, arena, records, error);
    arena_free(&scratch);
    return ok;
}
