#include "scenario/slices.h"

#include <math.h>
#include <stdlib.h>

#include "base/statistics.h"
#include "base/tuning.h"

/* A double resolves a probability near 1 to 1e-16, so no slice is thinner than this. */
static const double THINNEST_SLICE = 1e-14;

/* Up to these many atoms are taken whole: that is as cheap as refining. */
enum { FEW_ATOMS = 16 };

bool slicer_start(Slicer *slicer, const Law *law, Arena *arena, Error *error) {
    int count = law->atoms.count;
    *slicer = (Slicer){.law = *law};
    if (count == 0)
        return true;
    double *cumulative = ARENA_NEW(arena, double, count + 1);
    if (!cumulative)
        return error_no_memory(error);
    for (int i = 1; i < count; i++)
        cumulative[i] = smaller(1, cumulative[i - 1] + law->atoms.weights[i - 1]);
    cumulative[count] = 1;
    slicer->cumulative = cumulative;
    return true;
}

double slicer_snap(const Slicer *slicer, double edge) {
    const double *cumulative = slicer->cumulative;
    if (!cumulative)
        return edge;
    int above = larger_int(1, count_below(cumulative, slicer->law.atoms.count, edge));
    return edge - cumulative[above - 1] < cumulative[above] - edge ? cumulative[above - 1]
                                                                   : cumulative[above];
}

static bool add_pair(const Slicer *slicer, double score, Doubles *edges, Error *error) {
    double tail = standard_normal_probability(-score);
    double pair[] = {slicer_snap(slicer, tail), slicer_snap(slicer, 1 - tail)};
    return doubles_append(edges, pair, 2, error);
}

static bool add_tails(const Slicer *slicer, double score, Fineness fineness, Doubles *edges,
                      Error *error) {
    for (int k = 1; score + k * fineness.tail_step <= fineness.deepest_score; k++)
        if (!add_pair(slicer, score + k * fineness.tail_step, edges, error))
            return false;
    return true;
}

/* The best density of edges goes with the cube root of the law's: a normal law √3 times as wide. */
bool slicer_add_thinning_edges(const Slicer *slicer, Fineness fineness, Doubles *edges,
                               Error *error) {
    double score = 0;
    for (int k = (fineness.slices + 1) / 2; k < fineness.slices; k++) {
        score = sqrt(3) * standard_normal_quantile((double)k / fineness.slices);
        if (!add_pair(slicer, score, edges, error))
            return false;
    }
    return add_tails(slicer, score, fineness, edges, error);
}

bool slicer_add_even_edges(const Slicer *slicer, Fineness fineness, Doubles *edges, Error *error) {
    for (int k = 1; k < fineness.slices; k++)
        if (!doubles_append(edges, &(double){(double)k / fineness.slices}, 1, error))
            return false;
    if (slicer->cumulative && slicer->law.atoms.count <= FEW_ATOMS)
        return doubles_append(edges, slicer->cumulative, (size_t)slicer->law.atoms.count, error);
    return add_tails(slicer, standard_normal_quantile(1 - 1.0 / fineness.slices), fineness, edges,
                     error);
}

static double score_of(double edge) {
    double deepest = DEEPEST_SCORE;
    return edge <= 0 ? -deepest : edge >= 1 ? deepest : standard_normal_quantile(edge);
}

/* The edges of atoms that lie strictly within a slice, as a range; empty if there are none. */
static Interval atom_edges_within(const Slicer *slicer, Interval slice) {
    int count = slicer->law.atoms.count;
    int first = count_below(slicer->cumulative, count, slice.low + THINNEST_SLICE);
    int last = count_below(slicer->cumulative, count, slice.high - THINNEST_SLICE) - 1;
    return first <= last ? (Interval){slicer->cumulative[first], slicer->cumulative[last]}
                         : (Interval){1, 0};
}

int slicer_split(const Slicer *slicer, Interval slice, const double *shares, int count,
                 double *edges) {
    Interval allowed = slicer->cumulative ? atom_edges_within(slicer, slice) : slice;
    double low = score_of(slice.low), high = score_of(slice.high), last = slice.low;
    int made = 0;
    for (int k = 0; k < count && allowed.low <= allowed.high; k++) {
        double edge = standard_normal_probability(low + (high - low) * shares[k]);
        edge = clamp(slicer_snap(slicer, edge), allowed);
        if (edge > last + THINNEST_SLICE && edge < slice.high - THINNEST_SLICE)
            last = edges[made++] = edge;
    }
    return made;
}

static double mean_of_atoms(const Slicer *slicer, Interval slice) {
    const Atoms *atoms = &slicer->law.atoms;
    int first =
        count_below(slicer->cumulative + 1, atoms->count - 1, slice.low + THINNEST_SLICE / 2);
    double surplus = 0;
    for (int i = first + 1;
         i < atoms->count && slicer->cumulative[i] < slice.high - THINNEST_SLICE / 2; i++)
        surplus += (smaller(slice.high, slicer->cumulative[i + 1]) - slicer->cumulative[i]) *
                   (atoms->values[i] - atoms->values[first]);
    return atoms->values[first] + surplus / (slice.high - slice.low);
}

/* The quantile at an edge, and the quantile function's integral from there to 1, as in law_strata.
 */
typedef struct {
    double quantile, integral;
} Mark;

static Mark mark_at(const Law *law, double edge) {
    if (edge <= 0 || edge >= 1)
        return edge <= 0 ? (Mark){-INFINITY, law->mean} : (Mark){INFINITY, 0};
    double quantile = law_quantile(law, edge);
    return (Mark){quantile, law_excess(law, quantile) + quantile * (1 - edge)};
}

void slicer_means(const Slicer *slicer, const double *edges, int count, double *means) {
    for (int s = 0; slicer->cumulative && s < count; s++)
        means[s] = mean_of_atoms(slicer, (Interval){edges[s], edges[s + 1]});
    if (slicer->cumulative)
        return;
    Mark below = mark_at(&slicer->law, edges[0]);
    for (int s = 0; s < count; s++) {
        Mark above = mark_at(&slicer->law, edges[s + 1]);
        double mean = (below.integral - above.integral) / (edges[s + 1] - edges[s]);
        /* Rounding must not carry a value out of the law's support. */
        double least =
            s == 0 && edges[0] <= 0 ? law_quantile(&slicer->law, THINNEST_SLICE) : below.quantile;
        means[s] = clamp(mean, (Interval){least, above.quantile});
        below = above;
    }
}

bool slicer_cut(const Slicer *slicer, Doubles *edges, Random *random, Arena *arena, Slices *slices,
                Error *error) {
    double *kept = ARENA_NEW(arena, double, edges->count + 2);
    double *values = ARENA_NEW(arena, double, edges->count + 1);
    double *weights = ARENA_NEW(arena, double, edges->count + 1);
    if (arena->failed)
        return error_no_memory(error);
    sort_ascending(edges->items, edges->count);
    int count = 0;
    for (size_t e = 0; e < edges->count; e++)
        if (edges->items[e] > kept[count] + THINNEST_SLICE && edges->items[e] < 1 - THINNEST_SLICE)
            kept[++count] = edges->items[e];
    kept[++count] = 1;
    for (int s = 0; s < count; s++)
        weights[s] = kept[s + 1] - kept[s];
    if (!random)
        slicer_means(slicer, kept, count, values);
    Interval reach = {THINNEST_SLICE, 1 - THINNEST_SLICE};
    double place = 0; /* neighbours take opposite places, so that their errors all but cancel */
    for (int s = 0; random && s < count; s++) {
        place = s % 2 ? 1 - place : random_uniform(random);
        values[s] = law_quantile(&slicer->law, clamp(kept[s] + place * weights[s], reach));
    }
    *slices = (Slices){count, kept, values, weights};
    return all_finite(values, count) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE, "the tail of a distribution cannot be computed");
}

bool slicer_cover(const Slicer *slicer, Fineness fineness, const Doubles *more, Random *random,
                  Arena *arena, Slices *slices, Error *error) {
    const Atoms *atoms = &slicer->law.atoms;
    if (slicer_keeps_atoms(slicer, fineness)) {
        *slices = (Slices){atoms->count, slicer->cumulative, atoms->values, atoms->weights};
        return true;
    }
    Doubles edges = {0};
    bool ok = slicer_add_thinning_edges(slicer, fineness, &edges, error);
    for (size_t e = 0; ok && more && e < more->count; e++)
        ok = doubles_append(&edges, &(double){slicer_snap(slicer, more->items[e])}, 1, error);
    ok = ok && slicer_cut(slicer, &edges, random, arena, slices, error);
    free(edges.items);
    return ok;
}
