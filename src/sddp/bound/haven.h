/* A proof of convergence that needs no simulation, for a scalar state.
 *
 * Take an interval, and a control at each end whose next states all lie in the interval. Mixing the
 * two controls keeps any state of the interval inside it. Let ℓ be one cut, and r the larger of
 * Q − ℓ at the two ends. By convexity V ≤ ℓ + r/(1 − γ) on the whole interval. So a value that is
 * affine where the policy lives is certified in a few solves, however near γ is to 1. */
#ifndef SDDP_BOUND_HAVEN_H
#define SDDP_BOUND_HAVEN_H

#include "sddp/train/trainer.h"

/* Sets the trainer's haven. It is empty unless its gap is well within the budget. */
bool haven_find(Trainer *trainer, Error *error);

static inline bool haven_holds(const Haven *haven, const double *state) {
    return state[0] >= haven->states.low && state[0] <= haven->states.high;
}

/* A bound on what a path would still add up, once it has reached the haven at this step. */
double haven_rest(const Haven *haven, const Horizon *horizon, int step);

#endif
