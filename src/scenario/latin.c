#include "scenario/latin.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "scenario/lattice.h"
#include "scenario/pairing.h"

/* With more noises, or fewer rows for each, some pair of a lattice's dimensions is worse than a
 * shuffle. */
enum { MOST_LATTICE_DIMENSIONS = 8, LATTICE_ROWS_PER_DIMENSION = 10 };

/* A number with the index that it belongs to. */
typedef struct {
    double key;
    int index, slice;
} Keyed;

static int compare_keyed(const void *left, const void *right) {
    const Keyed *a = left, *b = right;
    if (a->key != b->key)
        return a->key > b->key ? 1 : -1;
    return a->index != b->index ? a->index - b->index : a->slice - b->slice;
}

bool combinations_start(Combinations *all, int dimensions, int most, Arena *arena, Error *error) {
    *all = (Combinations){0, ARENA_NEW(arena, double, most), ARENA_NEW(arena, int *, dimensions)};
    for (int d = 0; all->slice_of && d < dimensions; d++)
        all->slice_of[d] = ARENA_NEW(arena, int, most);
    return !arena->failed || error_no_memory(error);
}

typedef struct {
    int *first;      /* of each stratum's slices; one more ends the last */
    int *stratum_of; /* each row */
    double offset;   /* where on a row its slices begin, so that no two tails coincide */
} Strata;

/* Also writes the strata's means, in order. */
static void find_strata(const Slices *slices, int rows, Random *random, Strata *strata,
                        double *means) {
    for (int s = slices->count - 1; s >= 0; s--) {
        int stratum =
            smaller_int(rows - 1, (int)(rows * (slices->edges[s] + slices->weights[s] / 2)));
        strata->first[stratum] = s;
        means[stratum] += rows * slices->weights[s] * slices->values[s];
    }
    strata->first[rows] = slices->count;
    strata->offset = random_uniform(random);
}

static void shuffle(double *means, int rows, Random *random) {
    for (int row = rows - 1; row > 0; row--) {
        int other = random_below(random, row + 1);
        double mean = means[row];
        means[row] = means[other];
        means[other] = mean;
    }
}

static bool deal_to_rows(double **means, int dimensions, int rows, Random *random, Arena *arena,
                         Error *error) {
    if (dimensions > MOST_LATTICE_DIMENSIONS || rows < LATTICE_ROWS_PER_DIMENSION * dimensions) {
        for (int d = 0; d < dimensions; d++)
            shuffle(means[d], rows, random);
        return true;
    }
    int generators[MOST_LATTICE_DIMENSIONS];
    if (!lattice_generators(rows, dimensions, generators, error))
        return false;
    for (int d = 0; d < dimensions; d++) {
        double *dealt = ARENA_NEW(arena, double, rows);
        if (!dealt)
            return error_no_memory(error);
        for (int row = 0, shift = random_below(random, rows); row < rows; row++)
            dealt[row] = means[d][lattice_stratum(rows, generators[d], shift, row)];
        means[d] = dealt;
    }
    return true;
}

static void rank_rows(const double *means, int rows, Keyed *keyed, int *stratum_of) {
    for (int row = 0; row < rows; row++)
        keyed[row] = (Keyed){.key = means[row], .index = row};
    qsort(keyed, (size_t)rows, sizeof *keyed, compare_keyed);
    for (int rank = 0; rank < rows; rank++)
        stratum_of[keyed[rank].index] = rank;
}

/* The row is a circle, around which each dimension lays its slices. Every arc is a scenario. */
static void divide_row(const Slices *slices, const Strata *strata, int dimensions, int rows,
                       int row, Keyed *starts, Combinations *all) {
    int count = 0, current[MAX_NOISES];
    for (int d = 0; d < dimensions; d++) {
        const int *first = strata[d].first + strata[d].stratum_of[row];
        current[d] = first[0];
        for (int s = first[0]; first[1] - first[0] > 1 && s < first[1]; s++) {
            double along = rows * (slices[d].edges[s] - slices[d].edges[first[0]]);
            starts[count++] = (Keyed){fmod(strata[d].offset + along, 1), d, s};
        }
    }
    qsort(starts, (size_t)count, sizeof *starts, compare_keyed);
    for (int k = 0; k < count; k++)
        current[starts[k].index] = starts[k].slice;
    for (int k = 0; k < larger_int(1, count); k++) {
        double arc = 1;
        if (count > 0) {
            current[starts[k].index] = starts[k].slice;
            arc = (k + 1 < count ? starts[k + 1].key : starts[0].key + 1) - starts[k].key;
        }
        for (int d = 0; d < dimensions; d++)
            all->slice_of[d][all->count] = current[d];
        all->weights[all->count] = arc / rows;
        all->count += arc > 0;
    }
}

bool latin_pair(const Slices *slices, int dimensions, int rows, Random *random, Arena *arena,
                Combinations *all, Error *error) {
    Strata strata[MAX_NOISES];
    double *means[MAX_NOISES];
    int most = rows;
    for (int d = 0; d < dimensions; d++) {
        strata[d] = (Strata){.first = ARENA_NEW(arena, int, rows + 1),
                             .stratum_of = ARENA_NEW(arena, int, rows)};
        means[d] = ARENA_NEW(arena, double, rows);
        most += 2 * (slices[d].count - rows);
    }
    Keyed *keyed = ARENA_NEW(arena, Keyed, most);
    if (arena->failed)
        return error_no_memory(error);
    for (int d = 0; d < dimensions; d++)
        find_strata(&slices[d], rows, random, &strata[d], means[d]);
    if (!deal_to_rows(means, dimensions, rows, random, arena, error))
        return false;
    pairing_decorrelate(means, dimensions, rows, arena);
    for (int d = 0; d < dimensions; d++)
        rank_rows(means[d], rows, keyed, strata[d].stratum_of);
    if (!combinations_start(all, dimensions, most, arena, error))
        return false;
    for (int row = 0; row < rows; row++)
        divide_row(slices, strata, dimensions, rows, row, keyed, all);
    return true;
}
