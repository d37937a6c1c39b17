/* A node's step under other scenarios than those that it was trained on, with the cuts as they are:
 * q(z, ξ) = cost(z, ξ) + γ V̲(x'). */
#ifndef SDDP_BELLMAN_OUTCOMES_H
#define SDDP_BELLMAN_OUTCOMES_H

#include "sddp/bellman/policy_graph.h"

typedef struct {
    Problem *problem;
    Future future;
    SampledFunction cost;
} Outcomes;

/* It is started in place, and may be freed even if that failed. The cuts must not change. */
bool outcomes_start(Outcomes *outcomes, const Node *node, const Scenarios *scenarios,
                    Successors successors, Error *error);
void outcomes_free(Outcomes *outcomes);

/* Adds weight · q(z, ξ_j) to sums[j]. */
void outcomes_add(Outcomes *outcomes, const double *z, double weight, double *sums);

#endif
