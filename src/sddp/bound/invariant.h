/* A proof of convergence that needs no simulation, for a scalar state.
 *
 * Take an interval, and a control at each end whose next states all lie in the interval. Mixing the
 * two controls keeps any state of the interval inside it. Let ℓ be one cut, and r the larger of
 * Q − ℓ at the two ends. By convexity V ≤ ℓ + r/(1 − γ) on the whole interval. So a value that is
 * affine where the policy lives is certified in a few solves, however near γ is to 1. */
#ifndef SDDP_BOUND_INVARIANT_H
#define SDDP_BOUND_INVARIANT_H

#include "sddp/bellman/policy_graph.h"

/* An interval that some policy never leaves, and on which V − V̲ ≤ gap. */
typedef struct {
    Interval states;
    double gap;
} InvariantSet;

#define NO_INVARIANT_SET ((InvariantSet){.states = {INFINITY, -INFINITY}})

/* Widens an interval around the seed until it holds its own next states. It leaves `found` as it is
 * if the gap grows too big, or unless the graph is one node with one state. */
bool invariant_set_find(PolicyGraph *graph, double seed, InvariantSet *found, Error *error);

static inline bool invariant_set_holds(const InvariantSet *set, const Point *point) {
    return point->z[0] >= set->states.low && point->z[0] <= set->states.high;
}

/* A bound on what a path would still add up, once it has reached the set at this step. */
double invariant_set_rest(const InvariantSet *set, const Horizon *horizon, int step);

#endif
