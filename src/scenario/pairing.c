/* Ranked Gram–Schmidt: take out of a column its regression on the others, then give it back its own
 * values in the order of what is left. */
#include "scenario/pairing.h"

#include <math.h>
#include <stdlib.h>

#include "base/numeric.h"

enum { MOST_ROUNDS = 6, ROWS_PER_COLUMN = 3 };

/* A round takes columns² × rows products, and the first removes most of the correlation. So further
 * ones get only this many in all: some ten milliseconds' worth. */
static const double MOST_PRODUCTS = 2e7;

typedef struct {
    double key;
    int row;
} Ranked;

typedef struct {
    double *values;
    double *scores; /* the values, centred and scaled to length one */
    double *sorted; /* the values, ascending */
    double mean, norm;
} Column;

/* A total order, so that the result does not depend on how qsort treats ties. */
static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key > b->key ? 1 : -1;
    return (a->row > b->row) - (a->row < b->row);
}

static void score(Column *column, int length) {
    for (int j = 0; j < length; j++)
        column->scores[j] = (column->values[j] - column->mean) / column->norm;
}

/* False if the column is constant, or the arena fails. */
static bool start_column(Column *column, double *values, int length, Arena *arena) {
    *column = (Column){values, ARENA_NEW(arena, double, length),
                       arena_copy(arena, values, (size_t)length, sizeof *values), .norm = 1};
    if (arena->failed || !all_finite(values, length))
        return false;
    sort_ascending(column->sorted, (size_t)length);
    column->mean = sum_of(column->sorted, length) / length;
    score(column, length);
    column->norm = sqrt(dot(column->scores, column->scores, length));
    if (column->sorted[0] == column->sorted[length - 1] || !isnormal(column->norm))
        return false;
    score(column, length);
    return true;
}

static void rerank(Column *columns, int count, int index, int length, Ranked *ranked) {
    Column *column = &columns[index];
    double *rest = column->scores;
    for (int other = 0; other < count; other++)
        if (other != index)
            add_scaled(rest, -long_dot(rest, columns[other].scores, length), columns[other].scores,
                       length);
    for (int j = 0; j < length; j++)
        ranked[j] = (Ranked){rest[j], j};
    qsort(ranked, (size_t)length, sizeof *ranked, compare_ranked);
    for (int j = 0; j < length; j++)
        column->values[ranked[j].row] = column->sorted[j];
    score(column, length);
}

void pairing_decorrelate(double *const *columns, int count, int length, Arena *arena) {
    if (count < 2 || length < ROWS_PER_COLUMN * count)
        return;
    Arena scratch = {0};
    Column *varying = ARENA_NEW(&scratch, Column, count);
    Ranked *ranked = ARENA_NEW(&scratch, Ranked, length);
    int used = 0;
    for (int i = 0; i < count && !scratch.failed; i++)
        used += start_column(&varying[used], columns[i], length, &scratch);
    int rounds =
        (int)clamp(MOST_PRODUCTS / ((double)count * count * length), (Interval){1, MOST_ROUNDS});
    for (int round = 0; round < rounds && !scratch.failed; round++)
        for (int i = 0; i < used; i++)
            rerank(varying, used, i, length, ranked);
    arena->failed |= scratch.failed;
    arena_free(&scratch);
}
