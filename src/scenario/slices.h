/* A law cut into slices at any probabilities, its edges. A slice stands for the law within it by
 * its conditional mean. */
#ifndef SCENARIO_SLICES_H
#define SCENARIO_SLICES_H

#include "belief/law.h"

typedef struct {
    Law law;
    const double *cumulative; /* of a law of atoms: the edges around each of them */
} Slicer;

/* How finely to slice. Beyond the regular edges, more follow at even steps of the normal score. */
typedef struct {
    int slices;
    double tail_step, deepest_score;
    int whole_atoms; /* up to this many atoms are each a slice */
} Fineness;

typedef struct {
    int count;
    const double *edges; /* count + 1, from 0 to 1 */
    const double *values, *weights;
} Slices;

bool slicer_start(Slicer *slicer, const Law *law, Arena *arena, Error *error);

static inline bool slicer_keeps_atoms(const Slicer *slicer, Fineness fineness) {
    return slicer->law.atoms.count > 0 && slicer->law.atoms.count <= fineness.whole_atoms;
}

/* Append edges, in no order. The first thins them out toward the tails, as loses the least of a
 * normal law's variance. The second makes equally likely slices, and then splits the two at the
 * ends. */
bool slicer_add_thinning_edges(const Slicer *slicer, Fineness fineness, Doubles *edges,
                               Error *error);
bool slicer_add_even_edges(const Slicer *slicer, Fineness fineness, Doubles *edges, Error *error);

/* The nearest edge that cuts no atom in two. */
double slicer_snap(const Slicer *slicer, double edge);

/* Writes up to `count` ascending edges strictly within a slice, and returns how many. They lie at
 * these shares of the way across it in the normal score, which a tail's slice takes to end at the
 * deepest one. */
int slicer_split(const Slicer *slicer, Interval slice, const double *shares, int count,
                 double *edges);

/* The means of the slices between count + 1 ascending edges. */
void slicer_means(const Slicer *slicer, const double *edges, int count, double *means);

/* Sorts the edges. With `random`, each value is drawn from within its slice instead. */
bool slicer_cut(const Slicer *slicer, Doubles *edges, Random *random, Arena *arena, Slices *slices,
                Error *error);

/* The atoms themselves if they are few, and otherwise slices at the thinning edges and at `more`.
 */
bool slicer_cover(const Slicer *slicer, Fineness fineness, const Doubles *more, Random *random,
                  Arena *arena, Slices *slices, Error *error);

#endif
