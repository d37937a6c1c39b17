#include "scenario/convolution.h"

#include "base/tuning.h"
#include "scenario/slices.h"

/* A sum of noises is exact up to this many pairs of atoms. Beyond, these slices lose some 1e-5 of
 * the value of ten pooled demands. */
enum { MOST_PAIRWISE_SUMS = 65536, SUM_SLICES = 2048, ADDEND_SLICES = 1024 };

/* The law of factor · ξ, with few enough atoms. */
static bool reduce(const Law *law, double factor, int count, Arena *arena, Law *reduced,
                   bool *is_exact, Error *error) {
    Fineness fineness = {count, FINE_TAIL_STEP, DEEPEST_SCORE, 2 * count};
    Slicer slicer;
    Slices slices;
    if (!slicer_start(&slicer, law, arena, error) ||
        !slicer_cover(&slicer, fineness, NULL, NULL, arena, &slices, error))
        return false;
    *is_exact &= slicer_keeps_atoms(&slicer, fineness);
    double *values = ARENA_NEW(arena, double, slices.count);
    if (!values)
        return error_no_memory(error);
    for (int s = 0; s < slices.count; s++)
        values[s] = factor * slices.values[s];
    return law_from_atoms((Atoms){slices.count, values, slices.weights}, arena, reduced, error);
}

static bool add_pairwise(Atoms a, Atoms b, Arena *arena, Atoms *sums, Error *error) {
    int count = a.count * b.count;
    double *values = ARENA_NEW(arena, double, count), *weights = ARENA_NEW(arena, double, count);
    if (arena->failed)
        return error_no_memory(error);
    for (int k = 0; k < count; k++) {
        values[k] = a.values[k / b.count] + b.values[k % b.count];
        weights[k] = a.weights[k / b.count] * b.weights[k % b.count];
    }
    *sums = (Atoms){count, values, weights};
    return true;
}

/* The cells' walls are the sums of neighbouring atoms taken in step, so they are dense wherever
 * either law is, and span every sum. */
static bool add_into_cells(Atoms a, Atoms b, Arena *arena, Atoms *sums, Error *error) {
    int count = a.count + b.count - 1;
    double *walls = ARENA_NEW(arena, double, count);
    double *values = ARENA_NEW(arena, double, count), *weights = ARENA_NEW(arena, double, count);
    if (arena->failed)
        return error_no_memory(error);
    for (int cell = 0, i = 0, j = 0; cell < count; cell++) {
        walls[cell] = a.values[i] + b.values[j];
        bool steps_a =
            j + 1 == b.count || (i + 1 < a.count && (i + 1.0) / a.count <= (j + 1.0) / b.count);
        *(steps_a ? &i : &j) += 1;
    }
    for (int i = 0; i < a.count; i++) {
        int cell = count_below(walls, count - 1, a.values[i] + b.values[0]);
        for (int j = 0; j < b.count; j++) {
            double value = a.values[i] + b.values[j], weight = a.weights[i] * b.weights[j];
            while (cell + 1 < count && walls[cell] < value)
                cell++;
            weights[cell] += weight;
            values[cell] += weight * (value - walls[cell]);
        }
    }
    for (int cell = 0; cell < count; cell++)
        values[cell] = walls[cell] + (weights[cell] > 0 ? values[cell] / weights[cell] : 0);
    *sums = (Atoms){count, values, weights};
    return true;
}

bool law_convolve(Law *sum, const Law *addend, double factor, Arena *arena, bool *is_exact,
                  Error *error) {
    Arena scratch = {0};
    Law a, b;
    Atoms sums;
    bool ok = reduce(sum, 1, SUM_SLICES, &scratch, &a, is_exact, error) &&
              reduce(addend, factor, ADDEND_SLICES, &scratch, &b, is_exact, error);
    if (ok) {
        bool are_few = a.atoms.count * b.atoms.count <= MOST_PAIRWISE_SUMS;
        *is_exact &= are_few;
        ok = (are_few ? add_pairwise : add_into_cells)(a.atoms, b.atoms, &scratch, &sums, error) &&
             law_from_atoms(sums, arena, sum, error);
    }
    arena_free(&scratch);
    return ok;
}
