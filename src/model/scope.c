#include "model/scope.h"

#include <stdlib.h>

Function *symbol_noise_function(const Symbol *symbol, int offset, Arena *arena) {
    Function *own =
        function_constant(arena, coefficient_noise(arena, symbol->index, symbol->range));
    if (symbol->lag.distance == 0)
        return own;
    Function *last = function_term(arena, (Term){.variable = symbol->lag.state, .offset = offset});
    return function_add(
        arena, own,
        function_scale(
            arena, last, COEFFICIENT_PRODUCT,
            coefficient_noise(arena, symbol->index + symbol->lag.distance, symbol->range)));
}

void scope_free(Scope *scope) {
    free(scope->symbols);
    arena_free(&scope->arena);
}

Symbol *scope_find(const Scope *scope, const char *name) {
    int index = names_find(&scope->names, name);
    return index < 0 ? NULL : &scope->symbols[index];
}

bool scope_declare(Scope *scope, Symbol symbol, Error *error) {
    if (scope_find(scope, symbol.name))
        return FAIL(error, EBOC_BAD_INPUT, "the name '%s' is already taken", symbol.name);
    Symbol *symbols =
        array_reserve(scope->symbols, &scope->capacity, scope->count + 1, sizeof symbol, error);
    if (!symbols)
        return false;
    scope->symbols = symbols;
    if (!names_add(&scope->names, symbol.name, scope->count, &scope->arena, error))
        return false;
    symbols[scope->count++] = symbol;
    return true;
}

bool scope_spend(Scope *scope, size_t bytes, Error *error) {
    scope->expansion += bytes;
    return scope->expansion <= MAX_EXPANSION || FAIL(error, EBOC_BAD_INPUT,
                                                     "written out for every index, period and "
                                                     "regime, the model would take more than %d MB",
                                                     MAX_EXPANSION / 1000000);
}

bool scope_foresee(Scope *scope, double bytes, Error *error) {
    return larger(1, scope->repeats) * bytes <= MAX_EXPANSION ||
           scope_spend(scope, MAX_EXPANSION + 1, error);
}

const Binding *scope_binding(const Scope *scope, const char *name, int length) {
    for (int b = scope->binding_count - 1; b >= 0; b--)
        if (strncmp(scope->bindings[b].name, name, (size_t)length) == 0 &&
            scope->bindings[b].name[length] == '\0')
            return &scope->bindings[b];
    return NULL;
}

typedef struct ColumnIndex {
    const MemberTable *table;
    int column;
    Names chains;     /* the first row that had each key */
    int *next, *last; /* by row; `last` is kept for the first rows */
    struct ColumnIndex *earlier;
} ColumnIndex;

/* Equal numbers have one key, however they are spelt. */
static const char *key_of(const char *text, NumberText *buffer) {
    double number;
    if (!text_to_number(text, &number))
        return text;
    *buffer = text_from_number(number == 0 ? 0 : number);
    return buffer->text;
}

static bool index_row(ColumnIndex *index, int row, Arena *arena, Error *error) {
    const MemberTable *table = index->table;
    NumberText buffer;
    const char *key = key_of(table->cells[row_at(row, table->columns) + index->column], &buffer);
    int first = names_find(&index->chains, key);
    index->next[row] = table->rows;
    if (first >= 0) {
        index->next[index->last[first]] = row;
        index->last[first] = row;
        return true;
    }
    index->last[row] = row;
    key = arena_format(arena, "%s", key);
    return key ? names_add(&index->chains, key, row, arena, error) : error_no_memory(error);
}

static bool index_column(Scope *scope, const MemberTable *table, int column, Error *error) {
    Arena *arena = &scope->arena;
    ColumnIndex *index = ARENA_NEW(arena, ColumnIndex, 1);
    int *next = ARENA_NEW(arena, int, table->rows), *last = ARENA_NEW(arena, int, table->rows);
    if (!index || !next || !last)
        return error_no_memory(error);
    *index =
        (ColumnIndex){table, column, .next = next, .last = last, .earlier = scope->column_indices};
    for (int row = 0; row < table->rows; row++)
        if (!index_row(index, row, arena, error))
            return false;
    scope->column_indices = index;
    return true;
}

bool scope_find_rows(Scope *scope, const MemberTable *table, int column, const char *text,
                     RowChain *chain, Error *error) {
    const ColumnIndex *index = scope->column_indices;
    while (index && !(index->table == table && index->column == column))
        index = index->earlier;
    if (!index) {
        if (!index_column(scope, table, column, error))
            return false;
        index = scope->column_indices;
    }
    NumberText buffer;
    int first = names_find(&index->chains, key_of(text, &buffer));
    *chain = (RowChain){first < 0 ? table->rows : first, index->next};
    return true;
}

Phrase scope_describe_bindings(const Scope *scope) {
    Phrase phrase = {0};
    for (const Binding *binding = scope->bindings; binding < scope->bindings + scope->binding_count;
         binding++)
        phrase_list(&phrase, "%s = %s", binding->name, binding_cell(binding, 0));
    return phrase;
}
