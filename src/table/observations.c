#include "table/observations.h"

#include <math.h>

#include "base/text.h"
#include "table/cell.h"
#include "table/decode.h"
#include "table/header.h"

typedef struct {
    Table table;
    Header header;
    const TableRow *first, *end; /* the rows of data */
    bool may_be_one_column;      /* with decimal commas */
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

static bool has_named_columns(const Sheet *sheet) {
    return sheet->header.is_named && sheet->header.row->width > 1;
}

/* The commonest delimiter may be only part of the values. One that splits the header into the names
 * that were asked for is a better choice. */
static bool split_columns(const char *text, const char *name, const Series *series, int count,
                          Arena *arena, Sheet *sheet, Error *error) {
    char commonest = table_find_delimiter(text);
    if (!lay_out(text, commonest, name, series, count, arena, sheet, error))
        return false;
    for (const char *other = TABLE_DELIMITERS; *other && !has_named_columns(sheet); other++) {
        Sheet trial = {0};
        Error ignored;
        if (*other != commonest && strchr(text, *other) &&
            lay_out(text, *other, name, series, count, arena, &trial, &ignored) &&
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
    bool splits = strchr(heading, '\t') || (strchr(heading, ',') && !strstr(heading, ", "));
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

static bool find_layout(const char *text, const char *name, const Series *series, int count,
                        Arena *arena, Sheet *sheet, Error *error) {
    if (!split_columns(text, name, series, count, arena, sheet, error))
        return false;
    bool is_plainly_wide = has_named_columns(sheet) && (count > 1 || sheet->table.delimiter != ',');
    Sheet whole_lines = {0};
    Error ignored;
    if (sheet->table.delimiter && !is_plainly_wide &&
        lay_out(text, 0, name, series, count, arena, &whole_lines, &ignored) &&
        may_be_one_column(&whole_lines)) {
        sheet->may_be_one_column = true;
        if (!has_named_columns(sheet) && shows_one_column(&whole_lines))
            *sheet = whole_lines;
    }
    if (arena->failed)
        return error_no_memory(error);
    return sheet->first < sheet->end ||
           FAIL(error, EBOC_BAD_INPUT, "%s: there is no row of numbers", name);
}

/* To read only what stands before a comma that may be decimal would cut every value short. */
static bool choose_columns(const Sheet *sheet, Series *series, int count, Error *error) {
    bool ok = header_assign(&sheet->table, sheet->header, series, count, error);
    bool is_in_doubt = sheet->may_be_one_column && count == 1 &&
                       (series->column == 0 || (series->column < 0 && !sheet->header.row));
    for (const TableRow *row = sheet->first; is_in_doubt && row < sheet->end; row++)
        if (row->width > 1)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: row %d, column 1: '%s,%s' is ambiguous: it may be one number or two. "
                        "Give each column a header of one word",
                        sheet->table.name, row->line, row->cells[0], row->cells[1]);
    return ok;
}

/* A row that is too wide has a delimiter within a value, and its cells have slipped. A column with
 * an empty heading is harmless. */
static bool is_too_wide(const TableRow *row, const TableRow *header) {
    return row->width > header->width && row->fields > header->fields;
}

static bool check_rows(const Sheet *sheet, Error *error) {
    const Header *header = &sheet->header;
    bool is_title = header->row && !header->is_named && header->row->width == 1;
    for (const TableRow *row = sheet->first; row < sheet->end; row++) {
        if (header->row && !is_title && is_too_wide(row, header->row))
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
    Sheet sheet = {0};
    bool ok = find_layout(text, name, series, count, &scratch, &sheet, error) &&
              choose_columns(&sheet, series, count, error) && check_rows(&sheet, error) &&
              find_decimal_mark(&sheet, series, count, error);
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
