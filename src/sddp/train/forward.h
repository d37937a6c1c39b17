/* Forward passes: paths of the policy, which find the trial points and estimate the gap.
 *
 * The cost of any policy is exactly V̲(x₁) + E Σ γ^(t−1) r(x_t), where r = Q − V̲ is its Bellman
 * residual. The sum is estimated along the paths, and its variance vanishes as V̲ converges. */
#ifndef SDDP_TRAIN_FORWARD_H
#define SDDP_TRAIN_FORWARD_H

#include "sddp/train/trainer.h"

/* Sets the trainer's gap, and pushes the states whose residual is large. The paper's training
 * (its Algorithm 2) instead has one chain of trial points, and estimates the gap only now and then.
 */
bool forward_pass(Trainer *trainer, Error *error);

/* Adds a path with the noise tilted toward costly states. Rare excursions can carry much of the
 * value, and plain paths miss them. It leaves at least one trial point. */
bool forward_pass_to_costly_states(Trainer *trainer, Error *error);

/* One path's discounted residuals. Once they pass `allowance`, it goes on only while it can push
 * more trial points. */
bool forward_path(Trainer *trainer, const Point *start, Horizon horizon, double allowance,
                  double *sum, Error *error);

/* Whether the last pass proved its gap, and needed no paths. */
bool forward_gap_is_proved(const Trainer *trainer);

#endif
