#include "input/observations.h"

#include <math.h>

#include "base/text.h"
#include "input/cell.h"
#include "input/decode.h"
#include "input/header.h"

typedef struct {
    Table table;
    Header header;
    const TableRow *first, *end; /* the rows of data */
    char decimal_mark;
} Sheet;

static bool reject(const Sheet *sheet, const TableRow *row, int column, const char *why,
                   const char *detail, Error *error) {
    return FAIL(error, EBOC_BAD_INPUT, "%s: row %d, column %d: '%.60s' %s%s", sheet->table.name,
                row->line, column + 1, table_cell(row, column), why, detail);
}

static bool lay_out(const char *text, char delimiter, const char *name, const Series *series,
                    int count, Arena *arena, Sheet *sheet, Error *error) {
    if (!table_split(text, delimiter, name, arena, &sheet->table, error))
        return false;
    sheet->header = header_find(&sheet->table, series, count);
    sheet->first = sheet->table.rows + sheet->header.first_data;
    sheet->end = sheet->table.rows + sheet->table.count;
    return true;
}

/* Whether the file is really one column, whose commas lie in a title or within numbers. Lines such
 * as 12,5 could also be two columns; a header of one name, or a line with no comma, settles it. */
static bool is_one_column(const Sheet *whole_lines) {
    const TableRow *header = whole_lines->header.row;
    bool is_settled = whole_lines->header.is_named || (header && !strpbrk(header->cells[0], " ,"));
    for (const TableRow *row = whole_lines->first; row < whole_lines->end; row++) {
        const char *line = row->cells[0];
        if (!cell_is_number(line) && strpbrk(line, ",;\t"))
            return false;
        is_settled |= cell_is_number(line) && !strchr(line, ',');
    }
    bool header_splits = header && strchr(header->cells[0], ',') && !strstr(header->cells[0], ", ");
    return is_settled && !header_splits && whole_lines->first < whole_lines->end;
}

static bool find_layout(const char *text, const char *name, const Series *series, int count,
                        Arena *arena, Sheet *sheet, Error *error) {
    char delimiter = table_find_delimiter(text);
    if (!lay_out(text, delimiter, name, series, count, arena, sheet, error))
        return false;
    bool has_named_columns = sheet->header.is_named && sheet->header.row->width > 1;
    Sheet whole_lines;
    Error ignored;
    if (delimiter && !has_named_columns &&
        lay_out(text, 0, name, series, count, arena, &whole_lines, &ignored) &&
        is_one_column(&whole_lines))
        *sheet = whole_lines;
    if (sheet->first == sheet->end)
        return FAIL(error, EBOC_BAD_INPUT, "%s: there is no row of numbers", name);
    return true;
}

/* A row that is too wide has a delimiter within a value, and its cells have slipped. */
static bool check_rows(const Sheet *sheet, Error *error) {
    const Header *header = &sheet->header;
    bool is_title = header->row && !header->is_named && header->row->width == 1;
    for (const TableRow *row = sheet->first; row < sheet->end; row++) {
        if (header->row && !is_title && row->width > header->row->width)
            return reject(sheet, row, row->width - 1, "lies beyond the header's last column; ",
                          "a value that holds the delimiter needs quotes", error);
        for (int column = 0; column < row->width; column++)
            if (cell_is_summary(row->cells[column]))
                return reject(sheet, row, column, "marks a summary, not an observation; ",
                              "remove the row", error);
    }
    return true;
}

/* What the cells of the chosen columns say about the decimal mark. */
typedef struct {
    const TableRow *row;
    int column;
} Place;

typedef struct {
    Place proves_point, proves_comma, doubtful_point, doubtful_comma;
    bool has_integers;
} Marks;

static void note_marks(Marks *marks, const TableRow *row, int column) {
    const char *cell = table_cell(row, column);
    double with_point, with_comma;
    bool point = cell_read_number(cell, '.', &with_point);
    bool comma = cell_read_number(cell, ',', &with_comma);
    if (!point && !comma)
        return;
    if (point && comma && with_point == with_comma) {
        marks->has_integers = true;
        return;
    }
    Place *place = !comma              ? &marks->proves_point
                   : !point            ? &marks->proves_comma
                   : strchr(cell, ',') ? &marks->doubtful_comma
                                       : &marks->doubtful_point;
    if (!place->row)
        *place = (Place){row, column};
}

static bool find_decimal_mark(Sheet *sheet, const Series *series, int count, Error *error) {
    Marks marks = {0};
    for (const TableRow *row = sheet->first; row < sheet->end; row++)
        for (int i = 0; i < count; i++)
            note_marks(&marks, row, series[i].column);
    sheet->decimal_mark = marks.proves_comma.row ? ',' : '.';
    if (marks.proves_point.row && marks.proves_comma.row)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d, column %d has a decimal comma, but row %d, column %d has a "
                    "decimal point",
                    sheet->table.name, marks.proves_comma.row->line, marks.proves_comma.column + 1,
                    marks.proves_point.row->line, marks.proves_point.column + 1);
    if (marks.proves_point.row || marks.proves_comma.row)
        return true;
    /* 1.234 is taken at its word, unless semicolons or whole numbers beside it raise a doubt. */
    char delimiter = sheet->table.delimiter;
    Place doubt = marks.doubtful_comma;
    if (!doubt.row && (delimiter == ';' || (delimiter != ',' && marks.has_integers)))
        doubt = marks.doubtful_point;
    return !doubt.row ||
           reject(
               sheet, doubt.row, doubt.column, "is ambiguous: its mark may be decimal, or group ",
               "thousands. Save the numbers without grouping, or add a trailing 0 to one", error);
}

static bool read_cell(const Sheet *sheet, const TableRow *row, Series *series, Arena *arena,
                      Error *error) {
    const char *cell = table_cell(row, series->column);
    double value;
    if (cell_is_missing(cell)) {
        series->missing++;
        return true;
    }
    if (!cell_read_number(cell, sheet->decimal_mark, &value))
        return reject(sheet, row, series->column, "is not a number", "", error);
    if (strchr(cell, ' ') && !sheet->table.delimiter && !sheet->header.is_named)
        return reject(sheet, row, series->column, "is ambiguous: it may be one number or two. ",
                      "Separate columns by a comma, a semicolon or a tab", error);
    const Noise *noise = series->noise;
    const char *objection = noise->family ? noise_objection(noise, value) : NULL;
    if (objection) {
        const char *why = arena_format(arena, "is impossible for %s, which is %s: its values are ",
                                       noise->name, noise->family->name);
        return why ? reject(sheet, row, series->column, why, objection, error)
                   : error_no_memory(error);
    }
    series->values[series->count++] = value;
    return true;
}

static const char *summarise(const Sheet *sheet, const Series *series, Arena *arena) {
    Interval range = {INFINITY, -INFINITY};
    for (int i = 0; i < series->count; i++)
        range = (Interval){smaller(range.low, series->values[i]),
                           larger(range.high, series->values[i])};
    const char *label = sheet->header.row ? table_cell(sheet->header.row, series->column) : "";
    const char *warning = arena_format(arena, "; warning: skipped %d missing cell%s",
                                       series->missing, series->missing == 1 ? "" : "s");
    return arena_format(arena,
                        "%s: read %d values from column %d%s%s%s of %s: mean %g, range %g to %g%s",
                        series->noise->name, series->count, series->column + 1, *label ? " ('" : "",
                        label, *label ? "')" : "", sheet->table.name,
                        sum_of(series->values, series->count) / series->count, range.low,
                        range.high, series->missing > 0 && warning ? warning : "");
}

static bool read_series(const Sheet *sheet, Series *series, Arena *scratch, Arena *arena,
                        Error *error) {
    series->count = series->missing = 0;
    series->values = ARENA_NEW(arena, double, sheet->end - sheet->first);
    if (!series->values)
        return error_no_memory(error);
    for (const TableRow *row = sheet->first; row < sheet->end; row++)
        if (!read_cell(sheet, row, series, scratch, error))
            return false;
    if (series->count == 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s: column %d holds no value for %s", sheet->table.name,
                    series->column + 1, series->noise->name);
    series->summary = summarise(sheet, series, arena);
    return !arena->failed || error_no_memory(error);
}

bool observations_parse(const char *text, const char *name, Series *series, int count, Arena *arena,
                        Error *error) {
    Arena scratch = {0};
    Sheet sheet;
    bool ok = find_layout(text, name, series, count, &scratch, &sheet, error) &&
              header_assign(&sheet.table, sheet.header, series, count, error) &&
              check_rows(&sheet, error) && find_decimal_mark(&sheet, series, count, error);
    for (int i = 0; ok && i < count; i++)
        ok = read_series(&sheet, &series[i], &scratch, arena, error);
    arena_free(&scratch);
    return ok;
}

bool observations_read(const char *path, Series *series, int count, Arena *arena, Error *error) {
    Arena scratch = {0};
    const char *text = decode_file(path, MAX_TABLE_BYTES, &scratch, error);
    bool ok = text && observations_parse(text, path, series, count, arena, error);
    arena_free(&scratch);
    return ok;
}
