/* I − A = (I − L)(D − U). L and U are never negative, and a row holds L, then D, then U. */
#include "vector/discounted.h"

#include "base/numeric.h"
#include "vector/kernel.h"

static double entry_at(const FactorRow *row, int column) {
    return row->entries[column - row->first];
}

static int upper_length(const FactorRow *row) {
    return row->last + 1 - row->upper;
}

static const double *upper_of(const Factors *factors, int i) {
    return factors->rows[i].entries + (factors->rows[i].upper - factors->rows[i].first);
}

/* `work` is a dense row of zeros, and is left so. */
static void eliminate(const LinkRow *links, int i, double *work, Arena *arena, Factors *factors) {
    const Kernel *kernel = kernel_best();
    int first = i, last = i;
    for (const Link *link = links->links; link < links->links + links->count; link++) {
        work[link->column] += link->weight;
        first = smaller_int(first, link->column);
        last = larger_int(last, link->column);
    }
    for (int k = first; k < i; k++) {
        const FactorRow *above = &factors->rows[k];
        if (work[k] == 0)
            continue;
        work[k] /= entry_at(above, k);
        kernel->add_scaled(work + above->upper, work[k], upper_of(factors, k), upper_length(above));
        last = larger_int(last, above->last);
    }
    work[i] = 1 - work[i];
    factors->converges = work[i] > 0;
    int upper = i + 1;
    while (upper <= last && work[upper] == 0)
        upper++;
    size_t length = (size_t)(last - first) + 1;
    factors->rows[i] =
        (FactorRow){first, last, upper, arena_copy(arena, work + first, length, sizeof *work)};
    fill(work + first, 0, length);
}

bool discounted_factor(const LinkRow *rows, int count, Arena *arena, Factors *factors,
                       Error *error) {
    *factors = (Factors){count, true, ARENA_NEW(arena, FactorRow, count)};
    double *work = ARENA_NEW(arena, double, count);
    for (int i = 0; i < count && factors->converges && !arena->failed; i++)
        eliminate(&rows[i], i, work, arena, factors);
    return !arena->failed || error_no_memory(error);
}

void discounted_sum(const Factors *factors, double *x) {
    const FactorRow *rows = factors->rows;
    for (int i = 0; i < factors->count; i++)
        x[i] += dot(rows[i].entries, x + rows[i].first, i - rows[i].first);
    for (int i = factors->count - 1; i >= 0; i--)
        x[i] = (x[i] + dot(upper_of(factors, i), x + rows[i].upper, upper_length(&rows[i]))) /
               entry_at(&rows[i], i);
}

void discounted_occupancy(const Factors *factors, double *x) {
    const FactorRow *rows = factors->rows;
    for (int i = 0; i < factors->count; i++) {
        x[i] /= entry_at(&rows[i], i);
        add_scaled(x + rows[i].upper, x[i], upper_of(factors, i), upper_length(&rows[i]));
    }
    for (int i = factors->count - 1; i >= 0; i--)
        add_scaled(x + rows[i].first, x[i], rows[i].entries, i - rows[i].first);
}
