/* Infinite-horizon stochastic dual dynamic programming. Each independent part of a model has a
 * trainer of its own, and an iteration computes one cut in each part that is not finished. */
#ifndef SDDP_SDDP_H
#define SDDP_SDDP_H

#include "solver/solver.h"

extern const Solver sddp_solver;

/* A table of cuts has a row for each: the first state of its part, the intercept, and a slope for
 * every state of the model. The value is the sum over the parts of their highest cuts. */
enum { CUT_PART, CUT_INTERCEPT, CUT_SLOPES };

bool sddp_export(const void *solver, Doubles *table, Error *error);

/* Replaces the cuts. They may come from other data or another model with these states: the next
 * begin treats them as those of the episode before. */
bool sddp_import(void *solver, const double *table, int rows, Error *error);

/* Spends up to `iterations` more cuts on the states near the current one. Near the optimum the
 * value is flat in the control, so a value within the tolerance does not yet fix the control. */
bool sddp_sharpen(void *solver, int iterations, Progress *progress, Error *error);

#endif
