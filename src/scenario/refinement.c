#include "scenario/refinement.h"

#include <math.h>

#include "base/estimate.h"
#include "base/limits.h"
#include "belief/joint_law.h"

/* A control on a kink errs with the root of its slice's error, and σ in proportion. So one slice
 * may hold only this share of the tolerance, and is split for this share of that. */
static const double KINK_ERROR = 0.02, KINK_AIM = 0.25;

/* A split makes at most this many parts, since the kink may move. So many other pairings tell the
 * size of their error. */
enum { MOST_PARTS = 8, OTHER_PAIRINGS = 3 };

typedef struct {
    Partition *partition;
    Integrand integrand;
    Cells cells;
    double *values;             /* the integrand's, in each scenario */
    double *errors[MAX_NOISES]; /* of each slice */
    double pairing_error;       /* the deviation between pairings of the rows */
    Arena arena;
} Refinement;

/* Quarters show 15/16 of a smooth error. The two slivers catch a kink near an edge, which leaves
 * the means of all the quarters on one side. */
static const double PROBE_SHARES[] = {1.0 / 32, 0.25, 0.5, 0.75, 31.0 / 32};
enum { PROBE_PARTS = COUNT_OF(PROBE_SHARES) + 1 };

/* A slice, divided to see what its mean misses. */
typedef struct {
    int count;
    double means[PROBE_PARTS], shares[PROBE_PARTS];
} Probe;

static Interval slice_at(const Slices *slices, int s) {
    return (Interval){slices->edges[s], slices->edges[s + 1]};
}

static Probe probe_slice(const Slicer *slicer, Interval slice) {
    double edges[PROBE_PARTS + 1] = {slice.low};
    Probe probe = {.count =
                       1 + slicer_split(slicer, slice, PROBE_SHARES, PROBE_PARTS - 1, edges + 1)};
    if (probe.count == 1)
        return (Probe){0};
    edges[probe.count] = slice.high;
    slicer_means(slicer, edges, probe.count, probe.means);
    for (int k = 0; k < probe.count; k++)
        probe.shares[k] = (edges[k + 1] - edges[k]) / (slice.high - slice.low);
    return probe;
}

/* Each scenario, split along one dimension with its other coordinates kept. */
static bool split_scenarios(const Refinement *work, int d, const Probe *probes, Arena *arena,
                            Scenarios *fine, Error *error) {
    const Partition *partition = work->partition;
    const Scenarios *coarse = &work->cells.scenarios;
    const Dimension *dimension = &partition->dimensions[d];
    size_t most = row_at(coarse->count, PROBE_PARTS);
    double *weights = ARENA_NEW(arena, double, most);
    double **columns = ARENA_NEW(arena, double *, partition->noises);
    for (int i = 0; columns && i < partition->set.count; i++)
        columns[partition->set.indices[i]] = ARENA_NEW(arena, double, most);
    if (arena->failed)
        return error_no_memory(error);
    int count = 0;
    for (int j = 0; j < coarse->count; j++) {
        const Probe *probe = &probes[work->cells.slice_of[d][j]];
        for (int k = 0; k < probe->count; k++, count++) {
            for (int i = 0; i < partition->set.count; i++)
                columns[partition->set.indices[i]][count] =
                    work->cells.coordinates[partition->set.indices[i]][j];
            columns[dimension->noise][count] = probe->means[k] - dimension->shift;
            weights[count] = coarse->weights[j] * probe->shares[k];
        }
    }
    *fine = (Scenarios){.count = count, .weights = weights, .columns = (const double **)columns};
    laws_decode_columns(partition->laws, partition->set.indices, partition->set.count, count,
                        fine->columns, arena);
    return !arena->failed || error_no_memory(error);
}

static bool measure_slices(Refinement *work, int d, Arena *arena, Error *error) {
    const Slices *slices = &work->cells.slices[d];
    double *errors = work->errors[d] = ARENA_NEW(&work->arena, double, slices->count);
    double *values = ARENA_NEW(arena, double, row_at(work->cells.scenarios.count, PROBE_PARTS));
    Probe *probes = ARENA_NEW(arena, Probe, slices->count);
    if (!errors || !values || !probes)
        return error_no_memory(error);
    for (int s = 0; s < slices->count; s++)
        probes[s] = probe_slice(&work->partition->dimensions[d].slicer, slice_at(slices, s));
    Scenarios fine;
    if (!split_scenarios(work, d, probes, arena, &fine, error))
        return false;
    if (fine.count > 0 && !work->integrand.evaluate(work->integrand.context, &fine, values, error))
        return false;
    for (int j = 0, at = 0; j < work->cells.scenarios.count; j++) {
        int s = work->cells.slice_of[d][j];
        for (int k = 0; k < probes[s].count; k++, at++)
            errors[s] += fine.weights[at] * (values[at] - work->values[j]);
    }
    for (int s = 0; s < slices->count; s++)
        errors[s] = fabs(errors[s]);
    return true;
}

/* Splitting a slice into k parts leaves 1/k² of its error e. The fewest parts for a given total go
 * with the cube root of e. A slice with a large error holds a kink, on which a control may sit, so
 * it is split further, which is cheap. Paired rows would blur that control anyway. */
static int parts_for(double slice_error, double parts_per_root, double tolerance, bool is_latin) {
    double parts = round(parts_per_root * cbrt(slice_error));
    if (!is_latin && slice_error > KINK_ERROR * tolerance)
        parts = larger(parts, ceil(sqrt(slice_error / (KINK_ERROR * KINK_AIM * tolerance))));
    return (int)clamp(parts, (Interval){1, MOST_PARTS});
}

/* Returns the scenarios that there would be. With `edges`, it writes down the new edges too. */
static double plan_splits(const Refinement *work, double parts_per_root, double tolerance,
                          Doubles *edges) {
    const Partition *partition = work->partition;
    double count = partition->is_latin ? work->cells.scenarios.count : 1;
    for (int d = 0; d < partition->count; d++) {
        const Slices *slices = &work->cells.slices[d];
        double own[MOST_PARTS], shares[MOST_PARTS];
        int added = 0;
        for (int s = 0; s < slices->count; s++) {
            int parts =
                parts_for(work->errors[d][s], parts_per_root, tolerance, partition->is_latin);
            double *room = edges ? edges[d].items + edges[d].count + added : own;
            for (int k = 1; k < parts; k++)
                shares[k - 1] = (double)k / parts;
            if (parts > 1)
                added += slicer_split(&partition->dimensions[d].slicer, slice_at(slices, s), shares,
                                      parts - 1, room);
        }
        if (edges)
            edges[d].count += (size_t)added;
        count = partition->is_latin ? count + 2 * added : count * (slices->count + added);
    }
    return count;
}

static bool split_slices(Refinement *work, double tolerance, Error *error) {
    Partition *partition = work->partition;
    double total = 0, roots = 0;
    for (int d = 0; d < partition->count; d++)
        for (int s = 0; s < work->cells.slices[d].count; s++) {
            total += work->errors[d][s];
            roots += cbrt(work->errors[d][s]);
        }
    double parts_per_root =
        total > SCENARIO_SHARE * tolerance ? sqrt(roots / (SCENARIO_AIM * tolerance)) : 0;
    double before = work->cells.scenarios.count, after;
    /* At the limit, the largest errors go first. */
    while ((after = plan_splits(work, parts_per_root, tolerance, NULL)) >
           larger(before, MOST_REFINED_SCENARIOS)) {
        tolerance *= 2;
        parts_per_root /= sqrt(2);
    }
    if (after <= before)
        return true;
    Doubles edges[MAX_NOISES];
    for (int d = 0; d < partition->count; d++) {
        Doubles *splits = &partition->dimensions[d].splits;
        if (!doubles_reserve(
                splits, splits->count + row_at(work->cells.slices[d].count, MOST_PARTS), error))
            return false;
        edges[d] = *splits;
    }
    plan_splits(work, parts_per_root, tolerance, edges);
    for (int d = 0; d < partition->count; d++)
        partition->dimensions[d].splits = edges[d];
    partition->version++;
    return true;
}

static bool integrate(const Refinement *work, uint64_t pairing, Arena *arena, Cells *cells,
                      double **values, Error *error) {
    if (!partition_cells(work->partition, pairing, NULL, arena, cells, error))
        return false;
    *values = ARENA_NEW(arena, double, cells->scenarios.count);
    if (!*values)
        return error_no_memory(error);
    return work->integrand.evaluate(work->integrand.context, &cells->scenarios, *values, error);
}

/* No split mends the pairing of the rows. Other pairings show its error, and more rows reduce it.
 */
static bool add_rows_if_needed(Refinement *work, double tolerance, Error *error) {
    Partition *partition = work->partition;
    const Scenarios *own = &work->cells.scenarios;
    if (!partition->is_latin)
        return true;
    Moments means = {0};
    moments_add(&means, dot(work->values, own->weights, own->count));
    for (uint64_t pairing = 1; pairing <= OTHER_PAIRINGS; pairing++) {
        Cells cells;
        double *values;
        if (!integrate(work, pairing, &work->arena, &cells, &values, error))
            return false;
        moments_add(&means, dot(values, cells.scenarios.weights, cells.scenarios.count));
    }
    work->pairing_error = moments_sd(&means);
    /* At best, twice the rows halve the error. */
    double excess = work->pairing_error / (SCENARIO_SHARE * tolerance);
    for (int count = own->count; excess > 1 && 2 * partition->rows <= MOST_LATIN_ROWS &&
                                 count + partition->rows <= MOST_REFINED_SCENARIOS;) {
        count += partition->rows;
        partition->rows *= 2;
        partition->version++;
        excess /= 2;
    }
    return true;
}

static bool refine(Refinement *work, double tolerance, double pairing_tolerance, Error *error) {
    unsigned long version = work->partition->version;
    if (!integrate(work, 0, &work->arena, &work->cells, &work->values, error) ||
        !add_rows_if_needed(work, pairing_tolerance, error))
        return false;
    if (work->partition->version != version)
        return true;
    for (int d = 0; d < work->partition->count; d++) {
        Arena scratch = {0};
        bool ok = measure_slices(work, d, &scratch, error);
        arena_free(&scratch);
        if (!ok)
            return false;
        if (!all_finite(work->errors[d], work->cells.slices[d].count))
            return FAIL(error, EBOC_NUMERICAL_FAILURE,
                        "the cost in a far tail of the noise is not finite");
    }
    /* Every change costs a repair, which is wasted on an error that the pairing's would hide. */
    return split_slices(
        work, tolerance * larger(1, work->pairing_error / (SCENARIO_SHARE * pairing_tolerance)),
        error);
}

bool partition_refine(Partition *partition, Integrand integrand, double tolerance,
                      double pairing_tolerance, Error *error) {
    Refinement work = {.partition = partition, .integrand = integrand};
    bool ok = refine(&work, tolerance, pairing_tolerance, error);
    arena_free(&work.arena);
    return ok;
}
