#include "belief/tally.h"

#include <math.h>
#include <stdlib.h>

#include "base/numeric.h"

/* A cell spans at most this share of the rows, and of their range. Two points in each then keep a
 * posterior to about five digits. */
enum { CELLS_ACROSS = 24 };

static int compare_places(const void *left, const void *right) {
    const TallyRow *a = left, *b = right;
    if (a->factor != b->factor)
        return a->factor > b->factor ? 1 : -1;
    return (a->value > b->value) - (a->value < b->value);
}

/* A total order, so that the sums do not depend on how qsort treats ties. */
static int compare_rows(const void *left, const void *right) {
    const TallyRow *a = left, *b = right;
    int order = compare_places(a, b);
    return order != 0 ? order : (a->weight > b->weight) - (a->weight < b->weight);
}

void tally_settle(Tallies *tally) {
    if (tally->settled == tally->count)
        return;
    TallyRow *rows = tally->rows;
    qsort(rows, (size_t)tally->count, sizeof *rows, compare_rows);
    int kept = 1;
    for (int i = 1; i < tally->count; i++)
        if (compare_places(&rows[i], &rows[kept - 1]) == 0)
            rows[kept - 1].weight += rows[i].weight;
        else
            rows[kept++] = rows[i];
    tally->count = tally->settled = kept;
}

bool tally_add(Tallies *tally, TallyRow row, Error *error) {
    TallyRow *same = tally->settled == 0 ? NULL
                                         : bsearch(&row, tally->rows, (size_t)tally->settled,
                                                   sizeof row, compare_places);
    if (same) {
        same->weight += row.weight;
        return true;
    }
    TallyRow *rows =
        array_reserve(tally->rows, &tally->capacity, tally->count + 1, sizeof row, error);
    if (!rows)
        return false;
    tally->rows = rows;
    rows[tally->count++] = row;
    if (tally->count - tally->settled > tally->settled)
        tally_settle(tally);
    return true;
}

double tally_weight(const Tallies *tally) {
    double sum = 0;
    for (int i = 0; i < tally->count; i++)
        sum += tally->rows[i].weight;
    return sum;
}

double tally_total(const Tallies *tally) {
    double sum = 0;
    for (int i = 0; i < tally->count; i++)
        sum += tally->rows[i].weight * tally->rows[i].value;
    return sum;
}

Tallies tally_copy(const Tallies *tally, Arena *arena) {
    return (Tallies){.rows =
                         arena_copy(arena, tally->rows, (size_t)tally->count, sizeof *tally->rows),
                     .count = tally->count};
}

/* The rows from `first` on that share its factor. */
static Tallies run_from(const Tallies *tally, int first) {
    Tallies run = {.rows = tally->rows + first, .count = 1};
    while (first + run.count < tally->count && run.rows[run.count].factor == run.rows->factor)
        run.count++;
    return run;
}

Tallies tally_by_factor(const Tallies *tally, Arena *arena) {
    Tallies means = {.rows = ARENA_NEW(arena, TallyRow, tally->count)}, run;
    for (int first = 0; means.rows && first < tally->count; first += run.count) {
        run = run_from(tally, first);
        double weight = tally_weight(&run);
        if (run.rows->factor != 1)
            means.rows[means.count++] =
                (TallyRow){run.rows->factor, tally_total(&run) / weight, weight};
    }
    return means;
}

/* Gauss's rule of two points, which keeps the cell's first three moments. */
static void condense_cell(Tallies cell, Tallies *condensed) {
    double weight = tally_weight(&cell), mean = tally_total(&cell) / weight;
    double variance = 0, third = 0;
    for (const TallyRow *row = cell.rows; row < cell.rows + cell.count; row++) {
        double offset = row->value - mean;
        variance += row->weight / weight * offset * offset;
        third += row->weight / weight * offset * offset * offset;
    }
    TallyRow *next = condensed->rows + condensed->count;
    if (cell.count == 1 || !(variance > 0)) {
        *next = (TallyRow){cell.rows->factor, cell.rows->value, weight};
        condensed->count++;
        return;
    }
    double tilt = third / variance / 2, reach = sqrt(variance + tilt * tilt);
    Interval range = {cell.rows->value, cell.rows[cell.count - 1].value};
    for (int side = -1; side <= 1; side += 2, condensed->count++)
        *next++ = (TallyRow){cell.rows->factor, clamp(mean + tilt + side * reach, range),
                             weight * (reach - side * tilt) / (2 * reach)};
}

Tallies tally_condense(const Tallies *tally, Arena *arena) {
    Tallies condensed = {.rows = ARENA_NEW(arena, TallyRow, tally->count)}, run, cell;
    for (int first = 0; condensed.rows && first < tally->count; first += run.count) {
        run = run_from(tally, first);
        double width = (run.rows[run.count - 1].value - run.rows->value) / CELLS_ACROSS;
        for (int start = 0; start < run.count; start += cell.count) {
            cell = (Tallies){.rows = run.rows + start, .count = 1};
            while (start + cell.count < run.count && cell.count < run.count / CELLS_ACROSS &&
                   cell.rows[cell.count].value - cell.rows->value < width)
                cell.count++;
            condense_cell(cell, &condensed);
        }
    }
    return condensed;
}
