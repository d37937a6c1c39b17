#include "input/read_tables.h"

#include <math.h>

#include "input/references.h"
#include "table/records.h"

/* ---- Every form becomes a list of rows, with the header first ---- */

static YamlNode *add_text(Reader *reader, YamlNode *row, const char *text) {
    YamlNode *cell = node_add(reader->trees, row, NODE_SCALAR);
    if (cell) {
        cell->text = text;
        cell->is_quoted = true;
    }
    return cell;
}

/* A number keeps its spelling where YAML would read the same, since "01" may name a member. */
static bool add_record(Reader *reader, YamlNode *rows, const Records *records, int index) {
    YamlNode *row = node_add(reader->trees, rows, NODE_LIST);
    if (!row)
        return error_no_memory(reader->error);
    row->at.line = records->lines[index];
    for (int column = 0; column < records->columns; column++) {
        size_t at = row_at(index, records->columns) + (size_t)column;
        YamlNode *cell = add_text(reader, row, records->cells[at]);
        if (!cell)
            return error_no_memory(reader->error);
        double number = records->numbers[at], spelt;
        bool is_respelt = column > 0 && !isnan(number) &&
                          !(text_to_number(cell->text, &spelt) && spelt == number);
        if (is_respelt && !reader_set_number(reader, cell, number))
            return false;
    }
    return true;
}

static bool rows_from_file(Reader *reader, YamlNode *node, YamlNode *rows, MemberTable *table) {
    Records records;
    if (!read_path(reader, node, &table->file))
        return false;
    table->is_file = true;
    if (!records_read(table->file, reader->trees, &records, reader->error))
        return position_blame(node->at, reader->error);
    if (records.rows > MAX_TABLE_ROWS)
        return REFUSE(node->at, reader->error, "%s has more than %d rows", table->file,
                      MAX_TABLE_ROWS);
    YamlNode *header = node_add(reader->trees, rows, NODE_LIST);
    for (int column = 0; header && column < records.columns; column++)
        add_text(reader, header, records.headings[column]);
    for (int row = 0; row < records.rows; row++)
        if (!add_record(reader, rows, &records, row))
            return false;
    reader_note(reader, arena_format(reader->arena,
                                     "%s: read %d rows of %d columns from %s, named %.40s to %.40s",
                                     table->name, records.rows, records.columns, table->file,
                                     records.cells[0],
                                     records.cells[row_at(records.rows - 1, records.columns)]));
    return reader_has_memory(reader);
}

static bool rows_from_names(Reader *reader, const YamlNode *list, YamlNode *rows) {
    YamlNode *header = node_add(reader->trees, rows, NODE_LIST);
    if (!header || !add_text(reader, header, list->key))
        return error_no_memory(reader->error);
    for (YamlNode *name = list->first, *next; name; name = next) {
        YamlNode *row = node_add(reader->trees, rows, NODE_LIST);
        if (!row)
            return error_no_memory(reader->error);
        next = name->next;
        row->at = name->at;
        node_append(row, name);
    }
    return true;
}

static bool rows_from_maps(Reader *reader, const YamlNode *list, YamlNode *rows) {
    const char **keys = ARENA_NEW(reader->trees, const char *, list->first->count + 1);
    YamlNode *header = node_add(reader->trees, rows, NODE_LIST);
    if (!keys || !header)
        return error_no_memory(reader->error);
    for (const YamlNode *cell = list->first->first; cell; cell = cell->next) {
        keys[header->count] = cell->key;
        if (!add_text(reader, header, cell->key))
            return error_no_memory(reader->error);
    }
    if (header->count == 0)
        return REFUSE(list->first->at, reader->error, "a row needs a name");
    for (YamlNode *row = list->first, *next; row; row = next) {
        if (!read_map(reader, row, keys))
            return false;
        for (const char **key = keys; *key; key++)
            if (!read_key(reader, row, *key, NULL))
                return false;
        next = row->next;
        row->kind = NODE_LIST;
        node_append(rows, row);
    }
    return true;
}

static bool make_rows(Reader *reader, YamlNode *node, MemberTable *table) {
    YamlNode rows = {.kind = NODE_LIST, .text = "", .at = node->at};
    if (node->kind == NODE_MAP)
        return REFUSE(
            node->at, reader->error,
            "a table is the path of a CSV file, or a list of names, of rows or of mappings");
    if (node->kind == NODE_LIST && !read_list(reader, node, 1, MAX_TABLE_ROWS + 1))
        return false;
    if (node->kind == NODE_LIST && node->first->kind == NODE_LIST)
        return node->count > 1 ||
               REFUSE(node->at, reader->error, "%s needs a header, and then a row for each member",
                      node->key);
    bool ok = node->kind == NODE_SCALAR       ? rows_from_file(reader, node, &rows, table)
              : node->first->kind == NODE_MAP ? rows_from_maps(reader, node, &rows)
                                              : rows_from_names(reader, node, &rows);
    if (ok)
        node_replace(node, &rows);
    return ok;
}

/* ---- Rows into a table ---- */

static bool read_cells(Reader *reader, YamlNode *row, int columns, const char **cells,
                       double *numbers) {
    if (!read_list(reader, row, columns, columns))
        return false;
    row->is_one_line = true;
    for (YamlNode *cell = row->first; cell; cell = cell->next, numbers++) {
        if (cell->kind != NODE_SCALAR)
            return REFUSE(cell->at, reader->error,
                          "a cell must be one value, not a list or a mapping");
        *cells++ = cell->text = node_is_null(cell) ? "" : cell->text;
        reader_quote_label(cell);
        if (text_to_number(cell->text, numbers))
            cell->is_quoted = false;
        else
            *numbers = NAN;
    }
    return true;
}

static bool check_headings(Reader *reader, const MemberTable *table, const YamlNode *header) {
    Names seen = {0};
    for (int column = 0; column < table->columns; column++) {
        const char *heading = table->headings[column];
        if (names_find(&seen, heading) >= 0)
            return REFUSE(header->at, reader->error, "'%.60s' heads two columns", heading);
        if (!names_add(&seen, heading, column, reader->trees, reader->error))
            return false;
    }
    return true;
}

static bool read_table(Reader *reader, YamlNode *list, MemberTable *table) {
    *table = (MemberTable){.name = list->key, .file = list->at.source->name};
    if (!expression_is_name(list->key))
        return REFUSE(
            list->key_at, reader->error,
            "'%s' cannot name a table: use letters, digits and '_', and start with a letter",
            list->key);
    if (!make_rows(reader, list, table) || !read_list(reader, list->first, 1, MAX_TABLE_COLUMNS))
        return false;
    int columns = table->columns = list->first->count;
    for (YamlNode *row = list->first; row; row = row->next)
        if (!read_list(reader, row, columns, columns))
            return false;
    const char **cells = ARENA_NEW(reader->trees, const char *, row_at(list->count, columns));
    double *numbers = ARENA_NEW(reader->trees, double, row_at(list->count, columns));
    int *lines = ARENA_NEW(reader->trees, int, list->count);
    if (!cells || !numbers || !lines)
        return error_no_memory(reader->error);
    table->headings = cells;
    table->cells = cells + columns;
    table->numbers = numbers + columns;
    table->lines = lines;
    if (!read_cells(reader, list->first, columns, cells, numbers) ||
        !check_headings(reader, table, list->first))
        return false;
    for (YamlNode *row = list->first->next; row; row = row->next) {
        lines[table->rows++] = row->at.line;
        size_t at = row_at(table->rows, columns);
        if (!read_cells(reader, row, columns, cells + at, numbers + at))
            return false;
        if (!check_label(cells[at], reader->error))
            return table_blame_row(reader, table, list, row);
    }
    return true;
}

bool read_tables(Builder *builder, YamlNode *map) {
    Reader *reader = builder->reader;
    if (!read_map(reader, map, NULL))
        return false;
    MemberTable *tables = ARENA_NEW(reader->trees, MemberTable, map->count);
    if (!tables)
        return error_no_memory(reader->error);
    builder->scope.tables = tables;
    for (YamlNode *entry = map->first; entry; entry = entry->next)
        if (!read_table(reader, entry, &tables[builder->scope.table_count++]))
            return false;
    return references_settle(reader, map, tables);
}
