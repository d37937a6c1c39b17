/* Scenarios that can be refined: `scenarios: auto`.
 *
 * Each noise, pool of noises, or coordinate of a joint noise is a dimension with slices of its own.
 * If the slices' combinations are few, each is a scenario. Otherwise equally likely slices are
 * paired as the rows of a Latin hypercube, and a row whose slice is split further is divided
 * likewise. Either way every slice has its exact probability, however small. */
#ifndef SCENARIO_PARTITION_H
#define SCENARIO_PARTITION_H

#include "scenario/scenarios.h"
#include "scenario/slices.h"

typedef struct {
    Fineness fineness;
    int most_combinations;
} Resolution;

typedef struct {
    int noise;       /* the model's index of its lead */
    Slicer slicer;   /* of the pool's sum */
    double shift;    /* what the other noises of the pool add to that sum, at their means */
    bool is_of_rows; /* its values are the indices of rows, so no two may be averaged */
    Doubles splits;  /* the edges that refinement has added */
} Dimension;

typedef struct {
    NoiseSet set;
    int noises; /* of the model */
    Resolution resolution;
    RandomKey key;
    const Law *laws;
    bool pools_are_exact;
    int count;
    Dimension *dimensions;
    bool is_latin;
    int rows;              /* of the Latin hypercube */
    unsigned long version; /* rises whenever the scenarios change */
    Arena arena, law_arena;
} Partition;

/* It keeps a copy of the set. It may be freed even if this fails. */
bool partition_start(Partition *partition, NoiseSet set, int noises, Resolution resolution,
                     RandomKey key, Error *error);
void partition_free(Partition *partition);

/* Takes up new laws, which must outlive their use. The splits stay, since they are probabilities.
 */
bool partition_follow(Partition *partition, const Law *laws, Error *error);

typedef struct {
    Scenarios scenarios;
    Slices *slices; /* of each dimension */
    const double *
        *coordinates; /* the columns, but with those of joint_law.h for the joint noises */
    int **slice_of;   /* in each dimension, of each scenario */
} Cells;

/* Each `pairing` pairs the rows in another way. With `random`, the values are drawn from within
 * their slices: a stratified sample of the laws themselves. */
bool partition_cells(const Partition *partition, uint64_t pairing, Random *random, Arena *arena,
                     Cells *cells, Error *error);

#endif
