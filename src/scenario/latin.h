/* A Latin hypercube over slices that are not equally likely. */
#ifndef SCENARIO_LATIN_H
#define SCENARIO_LATIN_H

#include "scenario/slices.h"

/* Scenarios, each as a slice in every dimension. */
typedef struct {
    int count;
    double *weights;
    int **slice_of; /* by dimension, then by scenario */
} Combinations;

/* Makes room for `most`, and leaves the count at 0. */
bool combinations_start(Combinations *all, int dimensions, int most, Arena *arena, Error *error);

/* Each dimension's edges must include the multiples of 1/rows. Those strata are paired on a lattice
 * or at random, less their chance correlations. A row is then divided wherever one of its strata
 * is. */
bool latin_pair(const Slices *slices, int dimensions, int rows, Random *random, Arena *arena,
                Combinations *all, Error *error);

#endif
