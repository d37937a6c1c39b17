/* Whether training may stop.
 *
 * The cost of any policy is exactly V̲(x₁) + E Σ γ^(t−1) r(x_t), where r = Q − V̲ is its Bellman
 * residual. The sum is estimated along paths, and its variance vanishes as V̲ converges. */
#ifndef SDDP_TRAIN_CHECK_H
#define SDDP_TRAIN_CHECK_H

#include "sddp/train/trainer.h"

/* Sets `converged` if the 95% interval of the gap lies within the budget, and a long path agrees.
 * Once the check is bound to fail, it goes on only until it has pushed `quota` trial states. */
bool check_convergence(Trainer *trainer, int quota, Error *error);

/* Walks from the initial state, with the noise tilted toward costly states, and pushes up to
 * `quota` trial states. Rare excursions can carry much of the value, and plain paths miss them. */
bool check_costly_states(Trainer *trainer, int quota, Error *error);

#endif
