/* The linear system of a lift: Δ = gain + γ P Δ, over the cuts of all nodes. */
#ifndef SDDP_TRAIN_RISES_H
#define SDDP_TRAIN_RISES_H

#include <float.h>

#include "sddp/bellman/policy_graph.h"
#include "vector/discounted.h"

/* A rise may be wrong by this share of itself. That matters for a cut from a far state, whose
 * intercept starts many orders of magnitude below its place. */
static const double RISE_ROUNDING = 16 * DBL_EPSILON;

/* One cut's row. Its shares sum to one, unless its node ends the horizon. */
typedef struct {
    double gain, discount;
    LinkRow shares;
} Equation;

/* The cuts are numbered through, node by node. */
typedef struct {
    const PolicyGraph *graph;
    int count;
    const int *first; /* of each node's cuts */
    const Equation *equations;
    double allowed;          /* error in each rise */
    double *rises, *scratch; /* the former start as a guess */
} Rises;

/* Leaves rises near the solution, with Δ ≤ gain + γ P Δ. */
bool rises_solve(Rises *system, Error *error);

#endif
