#include "scenario/partition.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "belief/joint_law.h"
#include "scenario/convolution.h"
#include "scenario/latin.h"

/* New laws inherit at most half as many splits as there may be scenarios, which leaves room to
 * refine. */
enum { MOST_INHERITED_SPLITS = 1024 };

/* Each row of a joint noise is a scenario, up to ten years of daily data. */
enum { MOST_WHOLE_ROWS = 4096 };

static Pool pool_of(NoiseSet set, int place) {
    return set.pools ? set.pools[place] : (Pool){.lead = place, .factor = 1};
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
    for (int i = 0; i < set.count; i++)
        pools[i] = pool_of(set, i);
    return true;
}

void partition_free(Partition *partition) {
    for (int d = 0; partition->dimensions && d < partition->set.count; d++)
        free(partition->dimensions[d].splits.items);
    arena_free(&partition->law_arena);
    arena_free(&partition->arena);
}

static bool leads_dimension(const Partition *partition, int place) {
    Pool pool = partition->set.pools[place];
    return law_coordinate(&partition->laws[partition->set.indices[place]]) &&
           (pool.lead == place || pool.is_component);
}

static Fineness fineness_of(const Partition *partition, const Dimension *dimension) {
    Fineness fineness = partition->resolution.fineness;
    fineness.whole_atoms = dimension->is_of_rows ? MOST_WHOLE_ROWS : fineness.whole_atoms;
    return fineness;
}

/* A systematic sample stands for too many rows. */
static bool thin_rows(Partition *partition, Law *indices, Error *error) {
    if (indices->atoms.count <= MOST_WHOLE_ROWS)
        return true;
    double kept[MOST_WHOLE_ROWS];
    for (int r = 0; r < MOST_WHOLE_ROWS; r++)
        kept[r] = law_quantile(indices, (r + 0.5) / MOST_WHOLE_ROWS);
    partition->pools_are_exact = false;
    return law_from_atoms((Atoms){MOST_WHOLE_ROWS, kept, NULL}, &partition->law_arena, indices,
                          error);
}

static bool follow_pool(Partition *partition, Dimension *dimension, Error *error) {
    const NoiseSet *set = &partition->set;
    Law sum = *law_coordinate(&partition->laws[dimension->noise]);
    dimension->shift = 0;
    dimension->is_of_rows = law_is_of_rows(&partition->laws[dimension->noise]);
    if (dimension->is_of_rows && !thin_rows(partition, &sum, error))
        return false;
    for (int i = 0; i < set->count; i++) {
        Pool pool = set->pools[i];
        const Law *law = &partition->laws[set->indices[i]];
        if (pool.lead == i || pool.is_component || set->indices[pool.lead] != dimension->noise)
            continue;
        if (!law_convolve(&sum, law, pool.factor, &partition->law_arena,
                          &partition->pools_are_exact, error))
            return false;
        dimension->shift += pool.factor * law->mean;
    }
    return slicer_start(&dimension->slicer, &sum, &partition->law_arena, error);
}

bool partition_follow(Partition *partition, const Law *laws, Error *error) {
    arena_free(&partition->law_arena);
    partition->laws = laws;
    partition->pools_are_exact = true;
    partition->version++;
    double combinations = 1;
    size_t splits = 0;
    partition->count = 0;
    for (int i = 0; i < partition->set.count; i++)
        if (leads_dimension(partition, i))
            partition->dimensions[partition->count++].noise = partition->set.indices[i];
    for (int d = 0; d < partition->count; d++) {
        Dimension *dimension = &partition->dimensions[d];
        if (!follow_pool(partition, dimension, error))
            return false;
        Fineness fineness = fineness_of(partition, dimension);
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
    if (ok && dimension->is_of_rows)
        ok = doubles_append(&edges, slicer->cumulative, 1 + (size_t)slicer->law.atoms.count, error);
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
        if (!leads_dimension(partition, i)) {
            fill(column, partition->laws[noise].mean, (size_t)count);
            continue;
        }
        for (int j = 0; j < count; j++)
            column[j] =
                cells->slices[d].values[cells->slice_of[d][j]] - partition->dimensions[d].shift;
        d++;
    }
    cells->coordinates = columns;
    cells->scenarios.columns =
        columns ? arena_copy(arena, columns, (size_t)partition->noises, sizeof *columns) : NULL;
    if (!arena->failed)
        laws_decode_columns(partition->laws, partition->set.indices, partition->set.count, count,
                            cells->scenarios.columns, arena);
    return !arena->failed || error_no_memory(error);
}

bool partition_cells(const Partition *partition, uint64_t pairing, Random *random, Arena *arena,
                     Cells *cells, Error *error) {
    Slices *slices = ARENA_NEW(arena, Slices, partition->count);
    if (!slices)
        return error_no_memory(error);
    bool is_exact = partition->pools_are_exact && !partition->is_latin;
    for (int d = 0; d < partition->count; d++) {
        const Dimension *dimension = &partition->dimensions[d];
        Fineness fineness = fineness_of(partition, dimension);
        is_exact &= slicer_keeps_atoms(&dimension->slicer, fineness);
        if (!(partition->is_latin
                  ? slice_for_rows(partition, dimension, random, arena, &slices[d], error)
                  : slicer_cover(&dimension->slicer, fineness, &dimension->splits, random, arena,
                                 &slices[d], error)))
            return false;
    }
    Combinations all;
    Random shuffler;
    /* Other noises are paired independently, so that the errors of a cycle's periods do not add up.
     */
    uint64_t own = partition->set.count > 0 ? (uint64_t)partition->set.indices[0] << 32 : 0;
    random_start(&shuffler, partition->key, STREAM_PAIRING, own + MAX_DIMENSION + pairing);
    if (!(partition->is_latin
              ? latin_pair(slices, partition->count, partition->rows, &shuffler, arena, &all, error)
              : combine(slices, partition->count, arena, &all, error)))
        return false;
    *cells =
        (Cells){{all.count, all.weights, .is_exact = is_exact}, slices, .slice_of = all.slice_of};
    return fill_columns(partition, arena, cells, error);
}
