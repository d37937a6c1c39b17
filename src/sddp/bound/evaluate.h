/* The cost of one part's policy from the initial state, on one path through its scenarios. */
#ifndef SDDP_BOUND_EVALUATE_H
#define SDDP_BOUND_EVALUATE_H

#include "sddp/bound/invariant.h"

typedef struct {
    double simulation; /* Σ γ^(t−1) cost, truncated (4.9) */
    double residual;   /* V̲(x₁) + Σ γ^(t−1) (Q − V̲) */
} PathCost;

/* Adds to `cost`. The plain sum needs a path about six times as long, so it is optional. */
bool evaluate_path(PolicyGraph *graph, const InvariantSet *invariant, bool simulate, Random *random,
                   PathCost *cost, Error *error);

#endif
