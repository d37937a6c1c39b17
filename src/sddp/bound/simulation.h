/* The paper's estimate of a policy's cost: Σ γ^(t−1) cost along one path, truncated (4.9). */
#ifndef SDDP_BOUND_SIMULATION_H
#define SDDP_BOUND_SIMULATION_H

#include "sddp/bellman/walker.h"

/* Adds one part's cost from the initial state to `cost`. */
bool simulate_path(Walker *walker, Random *random, double *cost, Error *error);

#endif
