/* The names that an expression can use: symbols, tables, and the indices that are bound to their
 * rows. */
#ifndef MODEL_SCOPE_H
#define MODEL_SCOPE_H

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"
#include "model/function.h"

typedef enum { SYMBOL_NUMBER, SYMBOL_VARIABLE, SYMBOL_NOISE, SYMBOL_FUNCTION } SymbolKind;

typedef enum { VARIES_BY_PERIOD = 1, VARIES_BY_REGIME = 2 } Variation;

/* A noise A with a lag stands for A + B · a state. */
typedef struct {
    int distance; /* from A to B, among the noises; 0 if it has no lag */
    int state;
} NoiseLag;

typedef struct {
    const char *name; /* such as "stored[north]" */
    SymbolKind kind;
    int index;                /* of a variable or a noise */
    Interval range;           /* a noise's support; a number's value at both ends */
    unsigned variation;       /* of a number or a noise */
    const double *values;     /* of a number that varies, by step */
    const Function *function; /* an affine one that stands in for it */
    NoiseLag lag;             /* of a noise */
} Symbol;

/* A row for each member, which its first cell names. */
typedef struct {
    const char *name, *file; /* where its rows are written */
    bool is_file;            /* of its own, and not the study file */
    int rows, columns;
    const char **headings, **cells;
    const double *numbers; /* of the cells; NaN for text */
    const int *lines;
} MemberTable;

typedef struct {
    char name[MAX_NAME_BYTES + 1];
    const MemberTable *table;
    int row;
} Binding;

/* Starts as {0}. */
typedef struct {
    int count, capacity;
    Symbol *symbols;
    Names names;
    int first_recourse; /* the index of the first such variable; 0 if there is none */
    int table_count;
    const MemberTable *tables;
    int binding_count;
    Binding bindings[MAX_INDICES];
    int step;           /* period × regimes + regime */
    unsigned variation; /* of the symbols that have been used */
    size_t expansion;   /* the bytes that have been read, each as often as it was */
    double repeats;     /* how often, at least, the text at hand will be read; 0 counts as 1 */
    struct ColumnIndex *column_indices;
    Arena arena;
} Scope;

/* What a noise stands for. NULL if memory runs out. */
Function *symbol_noise_function(const Symbol *symbol, int offset, Arena *arena);

void scope_free(Scope *scope);

/* NULL if there is none. It lasts until the next is declared. */
Symbol *scope_find(const Scope *scope, const char *name);
bool scope_declare(Scope *scope, Symbol symbol, Error *error);

/* Counts work toward MAX_EXPANSION. */
bool scope_spend(Scope *scope, size_t bytes, Error *error);

/* Fails now if the text at hand, at no less than this for each reading, must pass that limit. */
bool scope_foresee(Scope *scope, double bytes, Error *error);

/* What a number or a name counts for, beyond its text. */
enum { OPERAND_BYTES = 16 };

/* The innermost index of this name, or NULL. */
const Binding *scope_binding(const Scope *scope, const char *name, int length);

static inline const char *binding_cell(const Binding *binding, int column) {
    return binding->table->cells[row_at(binding->row, binding->table->columns) + column];
}

/* The rows whose cell in one column is the same text, or the same number, in their order. The
 * table's count of rows ends them. */
typedef struct {
    int first;
    const int *next; /* by row */
} RowChain;

/* In constant time, after the first call for a column. */
bool scope_find_rows(Scope *scope, const MemberTable *table, int column, const char *text,
                     RowChain *chain, Error *error);

/* "r = north, p = coal" */
Phrase scope_describe_bindings(const Scope *scope);

#endif
