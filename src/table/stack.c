#include "table/stack.h"

/* A heading that repeats takes the later file's columns in turn. −1 if there is none. */
static int find_counterpart(const TableRow *wanted, int column, const TableRow *header) {
    const char *heading = wanted->cells[column];
    int found = -1;
    for (int at = table_find_name(wanted, heading, 0); at >= 0 && at <= column;
         at = table_find_name(wanted, heading, at + 1)) {
        found = table_find_name(header, heading, found + 1);
        if (found < 0)
            break;
    }
    return found;
}

static bool has_same_cells(const TableRow *a, const TableRow *b) {
    for (int column = 0; column < larger_int(a->width, b->width); column++)
        if (strcmp(table_cell(a, column), table_cell(b, column)) != 0)
            return false;
    return true;
}

/* Leaves the origin without columns if they stand as in the first file. */
static bool match_columns(const Sheet *first, const Sheet *later, Arena *arena, Origin *origin,
                          Error *error) {
    const TableRow *wanted = first->header.row, *header = later->header.row;
    *origin = (Origin){.name = later->table.name};
    if (!wanted || !header || (!sheet_headings_row(first) && sheet_width(first) > 1))
        return sheet_width(later) == sheet_width(first) ||
               FAIL(error, EBOC_BAD_INPUT,
                    "%s: row %d: there are %d columns, but %s has %d. Give both the same header",
                    origin->name, later->first->line, sheet_width(later), first->table.name,
                    sheet_width(first));
    if (has_same_cells(wanted, header))
        return true;
    int *columns = ARENA_NEW(arena, int, wanted->width);
    if (!columns)
        return error_no_memory(error);
    for (int column = 0; column < wanted->width; column++) {
        columns[column] = find_counterpart(wanted, column, header);
        if (columns[column] < 0)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: row %d: no column is named '%.60s', as one of %s is; there are %s. "
                        "Files are read as one table, so give each the first one's headings",
                        origin->name, header->line, wanted->cells[column], first->table.name,
                        sheet_headings(later).text);
    }
    *origin = (Origin){origin->name, wanted->width, columns};
    return true;
}

static void rearrange(TableRow *row, char **cells) {
    static char empty[] = "";
    const TableRow own = *row;
    *row = (TableRow){own.origin, own.line, .fields = own.origin->count, .cells = cells};
    for (int column = 0; column < row->fields; column++) {
        int source = own.origin->columns[column];
        cells[column] = source < own.width ? own.cells[source] : empty;
        row->width = *cells[column] ? column + 1 : row->width;
    }
}

static bool append_rows(const Sheet *first, const Sheet *later, Arena *arena, Table *table,
                        Error *error) {
    Origin *origin = ARENA_NEW(arena, Origin, 1);
    if (!origin)
        return error_no_memory(error);
    if (!match_columns(first, later, arena, origin, error))
        return false;
    char **cells =
        ARENA_NEW(arena, char *, row_at((int)(later->end - later->first), origin->count));
    if (!cells)
        return error_no_memory(error);
    for (const TableRow *own = later->first; own < later->end; own++, cells += origin->count) {
        if (!sheet_check_width(later, own, error))
            return false;
        TableRow row = *own;
        row.origin = origin;
        if (origin->count > 0)
            rearrange(&row, cells);
        if (row.width > 0)
            table->rows[table->count++] = row;
    }
    return true;
}

static const char *name_all(const Sheet *sheets, int count, Arena *arena) {
    const char *first = sheets->table.name, *last = sheets[count - 1].table.name;
    return count == 2 ? arena_format(arena, "%s and %s", first, last)
                      : arena_format(arena, "the %d files %s to %s", count, first, last);
}

bool stack_sheets(const Sheet *sheets, int count, Arena *arena, Sheet *whole, Error *error) {
    *whole = *sheets;
    if (count == 1)
        return true;
    Table *table = &whole->table;
    size_t rows = 0;
    for (int i = 0; i < count; i++)
        rows += (size_t)sheets[i].table.count;
    table->name = name_all(sheets, count, arena);
    table->rows = ARENA_NEW(arena, TableRow, rows);
    if (!table->name || !table->rows)
        return error_no_memory(error);
    memcpy(table->rows, sheets->table.rows, (size_t)table->count * sizeof *table->rows);
    for (int i = 1; i < count; i++)
        if (!append_rows(sheets, &sheets[i], arena, table, error))
            return false;
    if (whole->header.row)
        whole->header.row = table->rows + (sheets->header.row - sheets->table.rows);
    whole->first = table->rows + whole->header.first_data;
    whole->end = table->rows + table->count;
    return true;
}
