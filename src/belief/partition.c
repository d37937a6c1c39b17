#include "belief/partition.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/tuning.h"
#include "belief/convolution.h"
#include "belief/latin.h"

static Pool pool_of(NoiseSet set, int place) {
    return set.pools ? set.pools[place] : (Pool){place, 1};
}

bool partition_start(Partition *partition, NoiseSet set, int noises, Resolution resolution,
                     RandomKey key, Error *error) {
    *partition = (Partition){set, noises, resolution, key, .rows = resolution.fineness.slices};
    Arena *arena = &partition->arena;
    Pool *pools = ARENA_NEW(arena, Pool, set.count);
    partition->set.indices = arena_copy(arena, set.indices, (size_t)set.count, sizeof(int));
    partition->set.pools = pools;
    partition->dimensions = ARENA_NEW(arena, Dimension, set.count);
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < set.count; i++) {
        pools[i] = pool_of(set, i);
        if (pools[i].lead == i)
            partition->dimensions[partition->count++].noise = set.indices[i];
    }
    return true;
}

void partition_free(Partition *partition) {
    for (int d = 0; d < partition->count; d++)
        free(partition->dimensions[d].splits.items);
    arena_free(&partition->law_arena);
    arena_free(&partition->arena);
}

static bool follow_pool(Partition *partition, Dimension *dimension, Error *error) {
    const NoiseSet *set = &partition->set;
    Law sum = partition->laws[dimension->noise];
    dimension->shift = 0;
    for (int i = 0; i < set->count; i++) {
        Pool pool = set->pools[i];
        const Law *law = &partition->laws[set->indices[i]];
        if (pool.lead == i || set->indices[pool.lead] != dimension->noise)
            continue;
        if (!law_convolve(&sum, law, pool.factor, &partition->law_arena,
                          &partition->pools_are_exact, error))
            return false;
        dimension->shift += pool.factor * law->mean;
    }
    return slicer_start(&dimension->slicer, &sum, &partition->law_arena, error);
}

bool partition_follow(Partition *partition, const Law *laws, Error *error) {
    Fineness fineness = partition->resolution.fineness;
    arena_free(&partition->law_arena);
    partition->laws = laws;
    partition->pools_are_exact = true;
    partition->version++;
    double combinations = 1;
    size_t splits = 0;
    for (int d = 0; d < partition->count; d++) {
        Dimension *dimension = &partition->dimensions[d];
        if (!follow_pool(partition, dimension, error))
            return false;
        bool keeps_atoms = slicer_keeps_atoms(&dimension->slicer, fineness);
        combinations *= keeps_atoms ? dimension->slicer.law.atoms.count : fineness.slices;
        splits += dimension->splits.count;
    }
    bool was_latin = partition->is_latin;
    partition->is_latin =
        partition->count > 1 && combinations > partition->resolution.most_combinations;
    /* Splits that earlier laws needed would pile up. */
    for (int d = 0; (splits > MOST_INHERITED_SPLITS || was_latin != partition->is_latin) &&
                    d < partition->count;
         d++)
        partition->dimensions[d].splits.count = 0;
    return true;
}

static bool slice_for_rows(const Partition *partition, const Dimension *dimension, Random *random,
                           Arena *arena, Slices *slices, Error *error) {
    const Slicer *slicer = &dimension->slicer;
    Fineness fineness = partition->resolution.fineness;
    fineness.slices = partition->rows;
    Doubles edges = {0};
    bool ok = slicer_add_even_edges(slicer, fineness, &edges, error);
    for (size_t e = 0; ok && e < dimension->splits.count; e++)
        ok = doubles_append(&edges, &(double){slicer_snap(slicer, dimension->splits.items[e])}, 1,
                            error);
    ok = ok && slicer_cut(slicer, &edges, random, arena, slices, error);
    free(edges.items);
    return ok;
}

static bool combine(const Slices *slices, int dimensions, Arena *arena, Combinations *all,
                    Error *error) {
    int count = 1;
    for (int d = 0; d < dimensions; d++)
        count *= slices[d].count;
    if (!combinations_start(all, dimensions, count, arena, error))
        return false;
    all->count = count;
    fill(all->weights, 1, (size_t)count);
    for (int d = 0, period = 1; d < dimensions; period *= slices[d++].count)
        for (int j = 0; j < count; j++) {
            all->slice_of[d][j] = j / period % slices[d].count;
            all->weights[j] *= slices[d].weights[all->slice_of[d][j]];
        }
    return true;
}

/* A pool's lead carries the whole sum, and the others stay at their means. */
static bool fill_columns(const Partition *partition, Arena *arena, Cells *cells, Error *error) {
    int count = cells->scenarios.count;
    const double **columns = ARENA_NEW(arena, const double *, partition->noises);
    for (int i = 0, d = 0; columns && i < partition->set.count; i++) {
        int noise = partition->set.indices[i];
        double *column = ARENA_NEW(arena, double, count);
        if (!column)
            break;
        columns[noise] = column;
        if (partition->set.pools[i].lead != i) {
            fill(column, partition->laws[noise].mean, (size_t)count);
            continue;
        }
        for (int j = 0; j < count; j++)
            column[j] =
                cells->slices[d].values[cells->slice_of[d][j]] - partition->dimensions[d].shift;
        d++;
    }
    cells->scenarios.columns = columns;
    return !arena->failed || error_no_memory(error);
}

bool partition_cells(const Partition *partition, uint64_t pairing, Random *random, Arena *arena,
                     Cells *cells, Error *error) {
    Fineness fineness = partition->resolution.fineness;
    Slices *slices = ARENA_NEW(arena, Slices, partition->count);
    if (!slices)
        return error_no_memory(error);
    bool is_exact = partition->pools_are_exact && !partition->is_latin;
    for (int d = 0; d < partition->count; d++) {
        const Dimension *dimension = &partition->dimensions[d];
        is_exact &= slicer_keeps_atoms(&dimension->slicer, fineness);
        if (!(partition->is_latin
                  ? slice_for_rows(partition, dimension, random, arena, &slices[d], error)
                  : slicer_cover(&dimension->slicer, fineness, &dimension->splits, random, arena,
                                 &slices[d], error)))
            return false;
    }
    Combinations all;
    Random shuffler;
    random_start(&shuffler, partition->key, STREAM_PAIRING, MAX_DIMENSION + pairing);
    if (!(partition->is_latin
              ? latin_pair(slices, partition->count, partition->rows, &shuffler, arena, &all, error)
              : combine(slices, partition->count, arena, &all, error)))
        return false;
    *cells = (Cells){{all.count, all.weights, .is_exact = is_exact}, slices, all.slice_of};
    return fill_columns(partition, arena, cells, error);
}
