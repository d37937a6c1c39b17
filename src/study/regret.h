/* The true cost of following a policy for ever, minus the least possible.
 *
 * That difference is exactly the discounted sum of the optimum's step_loss along the policy's own
 * path. The terms are small and steady where the costs are large and noisy; under a base-stock
 * policy they are constant, and the estimate is the closed form. */
#ifndef STUDY_REGRET_H
#define STUDY_REGRET_H

#include "agent/agent.h"

/* `oracle` holds the solution under the truth. */
bool regret_estimate(Agent *agent, const Agent *oracle, Random *random, double *regret,
                     Error *error);

#endif
