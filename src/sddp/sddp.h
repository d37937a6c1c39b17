/* Infinite-horizon stochastic dual dynamic programming. Each independent part of a model has a
 * trainer of its own, and they take turns. */
#ifndef SDDP_SDDP_H
#define SDDP_SDDP_H

#include "solver/solver.h"

extern const Solver sddp_solver;

#endif
