/* Plain paths of the policy: the cheap way to find trial points and a first estimate of the gap.
 *
 * The cost of any policy is exactly V̲(x₁) + E Σ γ^(t−1) r(x_t), where r = Q − V̲ is its Bellman
 * residual. The sum's variance vanishes as V̲ converges. */
#ifndef SDDP_TRAIN_PATHS_H
#define SDDP_TRAIN_PATHS_H

#include "sddp/train/trainer.h"

/* Follows paths until one leaves trial points, or the last few together give a gap. */
bool paths_follow(Trainer *trainer, Error *error);

/* Trial points where cuts decide the controls at the starts. A control depends on V̲'s slopes at the
 * next states, those on the controls there, and so on, with less weight at each step. So these
 * paths are short, and their tolerance far finer. There are none once many paths in a row need no
 * cut, or the work for them is spent. */
bool paths_sharpen(Trainer *trainer, Error *error);

#endif
