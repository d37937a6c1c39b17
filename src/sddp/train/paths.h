/* Plain paths of the policy: the cheap way to find trial points and a first estimate of the gap.
 *
 * The cost of any policy is exactly V̲(x₁) + E Σ γ^(t−1) r(x_t), where r = Q − V̲ is its Bellman
 * residual. The sum's variance vanishes as V̲ converges. */
#ifndef SDDP_TRAIN_PATHS_H
#define SDDP_TRAIN_PATHS_H

#include "sddp/train/trainer.h"

/* Sets the trainer's gap, and pushes up to `quota` states whose residual is large. It gives up on
 * the gap once that is sure to pass the budget, and the quota is full. */
bool paths_follow(Trainer *trainer, int quota, Error *error);

/* Pushes up to `more` from a path with the noise tilted toward costly states. */
bool paths_tilt(Trainer *trainer, int more, Error *error);

#endif
