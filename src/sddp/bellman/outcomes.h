/* A node's step under other scenarios than those that it was trained on, with the cuts as they are.
 */
#ifndef SDDP_BELLMAN_OUTCOMES_H
#define SDDP_BELLMAN_OUTCOMES_H

#include "sddp/bellman/bellman.h"

typedef struct {
    Problem *problem;
    Stage stage;
    Workspace workspace;
    SampledFunction cost;
    double *scratch; /* of that */
} Outcomes;

/* It may be freed even if this fails. */
bool outcomes_start(Outcomes *outcomes, const Stage *stage, const Scenarios *scenarios,
                    Error *error);
void outcomes_free(Outcomes *outcomes);

/* Adds weight · q(z, ξ_j) to sums[j], where q = cost + γ V̲(x'), to within `allowed`. */
bool outcomes_add(Outcomes *outcomes, const double *z, double allowed, double weight, double *sums,
                  Error *error);

#endif
