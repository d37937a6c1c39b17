/* Random models whose optimum lies on whole numbers, so that policy iteration on a lattice is
 * exact.
 *
 * Every cost is convex in one variable or in the difference of two, with kinks at whole numbers,
 * and the noise shifts the states by whole numbers. Such values are L♮-convex (Murota, Discrete
 * Convex Analysis, 2003), and no fractional control does better. A pipeline has that form in its
 * running sums. */
#ifndef TESTS_LATTICE_MODEL_H
#define TESTS_LATTICE_MODEL_H

#include "model_writer.h"

typedef struct {
    Study *study;
    int low[3], high[3]; /* the lattice holds these states, and a deeper backlog is cut off */
} LatticeModel;

/* A hard one has a rare costly event, or starts far from its steady state, or both. `calendar` is
 * lines of the model's text, which must leave its value as it is. */
LatticeModel lattice_model(Random *random, int states, bool is_hard, const char *calendar);

/* The optimal value at the initial state. */
double lattice_optimum(const LatticeModel *lattice);

#endif
