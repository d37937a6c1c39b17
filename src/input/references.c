#include "input/references.h"

#include <math.h>

#include "table/cell.h"

/* A word this many edits from a member may be a slip. Few words are tried, since each is compared
 * with every member. */
enum { SLIP_EDITS = 1, MOST_STRANGERS = 20 };

typedef struct {
    Reader *reader;
    int count;
    MemberTable *tables;
    Names *members; /* of each table */
    Names owners;   /* of every member: the first table that has it */
} Tables;

bool table_blame_row(Reader *reader, const MemberTable *table, const YamlNode *list,
                     const YamlNode *row) {
    if (table->is_file)
        error_prefix(reader->error, "%s: row %d", table->file, row->at.line);
    return position_blame(table->is_file ? list->at : row->at, reader->error);
}

static const char *cell_at(const MemberTable *table, int row, int column) {
    return table->cells[row_at(row, table->columns) + column];
}

static bool is_word(const MemberTable *table, int row, int column) {
    return *cell_at(table, row, column) &&
           isnan(table->numbers[row_at(row, table->columns) + column]);
}

static bool remember(Reader *reader, Names *names, const char *name, int index) {
    return names_find(names, name) >= 0 ||
           names_add(names, name, index, reader->trees, reader->error);
}

static Nearest nearest_member(const MemberTable *table, const char *word) {
    Nearest nearest = {.word = word};
    for (int row = 0; row < table->rows; row++) {
        if (cell_has_name(word, cell_at(table, row, 0)))
            return (Nearest){word, cell_at(table, row, 0), 0};
        nearest_offer(&nearest, cell_at(table, row, 0));
    }
    return nearest;
}

/* For a column that is named as the table `index` is. */
static bool require_members(const Tables *all, const YamlNode *list, const MemberTable *table,
                            int column, int index) {
    const MemberTable *target = &all->tables[index];
    const YamlNode *node = list->first->next;
    for (int row = 0; row < table->rows; row++, node = node->next) {
        const char *cell = cell_at(table, row, column);
        if (!is_word(table, row, column) || names_find(&all->members[index], cell) >= 0)
            continue;
        error_set(all->reader->error, EBOC_BAD_INPUT,
                  "the %s of %s is '%.60s', which is not in the table %s; did you mean '%s'?",
                  target->name, cell_at(table, row, 0), cell, target->name,
                  nearest_member(target, cell).best);
        return table_blame_row(all->reader, table, list, node);
    }
    return true;
}

/* Any other column may hold strangers on purpose, as a line's end may be a mere junction. */
static void suspect_slips(const Tables *all, const MemberTable *table, int column) {
    int known = 0, owner = 0;
    for (int row = 0; row < table->rows; row++) {
        int found = names_find(&all->owners, cell_at(table, row, column));
        known += found >= 0;
        owner = found >= 0 ? found : owner;
    }
    for (int row = 0, tried = 0;
         2 * known >= table->rows && row < table->rows && tried < MOST_STRANGERS; row++) {
        const char *cell = cell_at(table, row, column);
        if (!is_word(table, row, column) || names_find(&all->owners, cell) >= 0)
            continue;
        tried++;
        Nearest nearest = nearest_member(&all->tables[owner], cell);
        if (nearest.distance <= SLIP_EDITS)
            reader_note(all->reader,
                        arena_format(all->reader->arena,
                                     "warning: the %.60s of %s in the table %s is '%.60s', which "
                                     "is not in the table %s; did you mean '%s'?",
                                     table->headings[column], cell_at(table, row, 0), table->name,
                                     cell, all->tables[owner].name, nearest.best));
    }
}

static bool check_column(const Tables *all, const YamlNode *list, const MemberTable *table,
                         int column) {
    for (int t = 0; t < all->count; t++)
        if (cell_has_name(table->headings[column], all->tables[t].name))
            return require_members(all, list, table, column, t);
    suspect_slips(all, table, column);
    return true;
}

/* "07" stays as it is if it names a member. */
static bool respell_numbers(const Tables *all, const YamlNode *list, MemberTable *table) {
    size_t at = 0;
    for (const YamlNode *row = list->first->next; row; row = row->next)
        for (YamlNode *cell = row->first; cell; cell = cell->next, at++) {
            if (isnan(table->numbers[at]) || names_find(&all->owners, cell->text) >= 0)
                continue;
            if (!reader_set_number(all->reader, cell, table->numbers[at]))
                return false;
            table->cells[at] = cell->text;
        }
    return true;
}

bool references_settle(Reader *reader, YamlNode *map, MemberTable *tables) {
    Tables all = {reader, map->count, tables,
                  .members = ARENA_NEW(reader->trees, Names, map->count)};
    if (!all.members)
        return error_no_memory(reader->error);
    for (int t = 0; t < all.count; t++)
        for (int row = 0; row < tables[t].rows; row++)
            if (!remember(reader, &all.members[t], cell_at(&tables[t], row, 0), row) ||
                !remember(reader, &all.owners, cell_at(&tables[t], row, 0), t))
                return false;
    for (const YamlNode *list = map->first; list; list = list->next, tables++) {
        if (!respell_numbers(&all, list, tables))
            return false;
        for (int column = 1; column < tables->columns; column++)
            if (!check_column(&all, list, tables, column))
                return false;
    }
    return reader_has_memory(reader);
}
