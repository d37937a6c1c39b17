#include "belief/counts.h"

#include <math.h>
#include <stdlib.h>

/* Counts that are rarer than this, next to the likeliest one, are left out. So are the nodes of a
 * posterior that weigh less than this. */
static const double NEGLIGIBLE_COUNT = 1e-13, NEGLIGIBLE_NODE = 1e-10;

/* The counts that are not negligible, with weights in proportion to their chances, from the mode
 * outward. */
static bool unfold(const Noise *noise, CountRatio ratio, Arena *arena, Atoms *atoms, Error *error) {
    double a = ratio.a, b = ratio.b;
    double mode = larger(0, ceil((a - 1) / (1 - b))), first = mode, at_first = 1;
    int count = 1;
    for (; first > 0 && at_first > NEGLIGIBLE_COUNT && count <= MAX_ATOMS; count++) {
        first--;
        at_first *= (first + 1) / (a + b * first);
    }
    double last = mode, at_last = 1;
    for (; at_last > NEGLIGIBLE_COUNT && count <= MAX_ATOMS; count++) {
        at_last *= (a + b * last) / (last + 1);
        last++;
    }
    if (count > MAX_ATOMS || !isfinite(mode))
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s spreads over more than %d counts; narrow the prior, or use a continuous "
                    "family",
                    noise->name, MAX_ATOMS);
    double *values = ARENA_NEW(arena, double, count), *weights = ARENA_NEW(arena, double, count);
    if (!values || !weights)
        return error_no_memory(error);
    for (int i = 0; i < count; i++) {
        values[i] = first + i;
        weights[i] = i == 0 ? at_first : weights[i - 1] * (a + b * values[i - 1]) / values[i];
    }
    *atoms = (Atoms){count, values, weights};
    return true;
}

bool law_of_counts(const Noise *noise, CountRatio ratio, Arena *arena, Law *law, Error *error) {
    Atoms atoms;
    return unfold(noise, ratio, arena, &atoms, error) && law_from_atoms(atoms, arena, law, error);
}

/* `chances` has an entry for each count from 0, and grows as needed. */
static bool add_node(const Noise *noise, CountRatio ratio, double weight, Doubles *chances,
                     Error *error) {
    Arena scratch = {0};
    Atoms atoms;
    bool ok = unfold(noise, ratio, &scratch, &atoms, error);
    if (ok && atoms.values[atoms.count - 1] >= MAX_ATOMS)
        ok = FAIL(error, EBOC_BAD_INPUT, "%s reaches counts above %d; use a continuous family",
                  noise->name, MAX_ATOMS);
    while (ok && (!chances->items || (double)chances->count <= atoms.values[atoms.count - 1]))
        ok = doubles_append(chances, &(double){0}, 1, error);
    if (ok)
        add_scaled(chances->items + (size_t)atoms.values[0],
                   weight / sum_of(atoms.weights, atoms.count), atoms.weights, atoms.count);
    arena_free(&scratch);
    return ok;
}

bool counts_predict(const Noise *noise, const Grid *grid,
                    CountRatio (*ratio_at)(const double *theta, double factor), Arena *arena,
                    Law *law, Error *error) {
    Doubles chances = {0};
    bool ok = true;
    for (int node = 0; ok && node < GRID_NODES; node++)
        ok = grid->weights[node] < NEGLIGIBLE_NODE ||
             add_node(noise, ratio_at(grid->theta[node], noise_factor(noise)), grid->weights[node],
                      &chances, error);
    int count = (int)chances.count;
    double top = 0, *values = ok ? ARENA_NEW(arena, double, count) : NULL;
    ok = ok && (values || error_no_memory(error));
    for (int i = 0; ok && i < count; i++)
        top = larger(top, chances.items[i]);
    for (int i = 0; ok && i < count; i++) {
        values[i] = i;
        if (chances.items[i] < NEGLIGIBLE_COUNT * top)
            chances.items[i] = 0;
    }
    ok = ok && law_from_atoms((Atoms){count, values, chances.items}, arena, law, error);
    free(chances.items);
    return ok;
}
