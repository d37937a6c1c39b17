#include "table/filter.h"

#include "table/cell.h"

/* A spreadsheet drops the zeros of 007, and other programs add one to make 7.0. Longer codes than
 * a double can tell apart must match as text. */
static bool is_same(const char *cell, const char *value) {
    enum { EXACT_DIGITS = 15 };
    double a, b;
    return cell_has_label(cell, value) ||
           (strlen(cell) <= EXACT_DIGITS && text_to_number(value, &b) && text_to_number(cell, &a) &&
            a == b);
}

bool filter_uses(const Filter *filter, int column) {
    for (int i = 0; i < filter->count; i++)
        if (filter->conditions[i].column == column)
            return true;
    return false;
}

bool filter_allows(const Filter *filter, int column, const char *cell) {
    for (int i = 0; i < filter->count; i++)
        if (filter->conditions[i].column == column && is_same(cell, filter->conditions[i].value))
            return true;
    return !filter_uses(filter, column);
}

bool filter_passes(const Filter *filter, const TableRow *row) {
    for (int i = 0; i < filter->count; i++) {
        int column = filter->conditions[i].column;
        if (!filter_allows(filter, column, table_cell(row, column)))
            return false;
    }
    return true;
}

static const char *trimmed_copy(const char *start, const char *end, Arena *arena) {
    start += strspn(start, " ");
    while (end > start && end[-1] == ' ')
        end--;
    return arena_format(arena, "%.*s", (int)(end - start), start);
}

static bool passes_any(const Sheet *sheet, const Filter *filter) {
    for (const TableRow *row = sheet->first; row < sheet->end; row++)
        if (filter_passes(filter, row))
            return true;
    return false;
}

static Phrase some_values(const Sheet *sheet, int column) {
    const char *seen[9] = {0};
    Phrase values = {0};
    int count = 0;
    for (const TableRow *row = sheet->first; row < sheet->end && count + 1 < COUNT_OF(seen); row++)
        if (!cell_is_one_of(table_cell(row, column), seen)) {
            seen[count++] = table_cell(row, column);
            phrase_list(&values, "'%.40s'", table_cell(row, column));
        }
    return values;
}

static bool read_condition(const Sheet *sheet, const char *text, Arena *arena,
                           RowCondition *condition, Error *error) {
    const char *equals = strchr(text, '=');
    if (!equals)
        return FAIL(error, EBOC_BAD_INPUT, "%s: --where takes COLUMN=VALUE, not '%s'",
                    sheet->table.name, text);
    const char *name = trimmed_copy(text, equals, arena);
    condition->value = trimmed_copy(equals + 1, strchr(equals, 0), arena);
    if (!name || !condition->value)
        return error_no_memory(error);
    if (!sheet_choose(sheet, "--where", name, &condition->column, error))
        return false;
    return passes_any(sheet, &(Filter){1, condition}) ||
           FAIL(error, EBOC_BAD_INPUT, "%s: no row meets --where %s; column %d holds such as %s",
                sheet->table.name, text, condition->column + 1,
                some_values(sheet, condition->column).text);
}

bool filter_create(const Sheet *sheet, const TableOptions *options, Arena *arena, Filter *filter,
                   Error *error) {
    *filter = (Filter){options->where_count, ARENA_NEW(arena, RowCondition, options->where_count)};
    if (!filter->conditions)
        return error_no_memory(error);
    for (int i = 0; i < filter->count; i++)
        if (!read_condition(sheet, options->where[i], arena, &filter->conditions[i], error))
            return false;
    return passes_any(sheet, filter) ||
           FAIL(error, EBOC_BAD_INPUT, "%s: no row meets every --where at once", sheet->table.name);
}
