/* What the training of one part of a model keeps between its steps. */
#ifndef SDDP_TRAIN_TRAINER_H
#define SDDP_TRAIN_TRAINER_H

#include "sddp/bellman/points.h"
#include "sddp/bound/invariant.h"

/* The latest states that forward passes have met at one node. */
typedef struct {
    Doubles states;
    size_t oldest;
} Visits;

typedef struct {
    PolicyGraph graph;
    const Method *method;
    Random random;
    bool floor_is_assumed; /* it is the user's lower_bound, and nothing proves it */
    Visits *visits;        /* of each node */

    /* Of the episode at hand. */
    Points trials;  /* still to cut at; the last comes first */
    Point last_cut; /* the trial point of the last iteration, with its control */
    InvariantSet invariant;
    Estimate gap;   /* by the last forward pass; infinite if that was cut short */
    int last_lift;  /* the iteration */
    int next_check; /* the paper's training estimates its gap at this iteration */
    Progress progress;
} Trainer;

/* `parts` holds the part at each node. */
bool trainer_start(Trainer *trainer, const Graph *layout, const Part *parts,
                   const SolverSetup *setup, Error *error);
void trainer_free(Trainer *trainer);

/* Takes up new scenarios, and leaves the cuts as they are. */
bool trainer_load(Trainer *trainer, const Forecast *forecast, Error *error);

bool trainer_remember_visit(Trainer *trainer, const Point *point, Error *error);

static inline int trainer_iterations_left(const Trainer *trainer) {
    return trainer->method->iterations - trainer->progress.iterations;
}

#endif
