/* The yardstick that methods are measured against: the closed form where there is one, and
 * otherwise SDDP with refined scenarios and a tighter tolerance. */
#ifndef STUDY_ACCURATE_H
#define STUDY_ACCURATE_H

#include "agent/agent.h"
#include "study/study.h"

/* A reference's errors must be well below those of the methods, whose default tolerance is 1e-4.
 * Regret needs fine scenarios at every policy's kinks, and not only at the optimum's. */
static const double REFERENCE_TOLERANCE = 2e-5;
enum { REFERENCE_SCENARIOS = 400 };

enum { STATIONARY_STATES = 256 };

SolverSetup accurate_setup(const Study *study, RandomKey key);

/* Draws STATIONARY_STATES situations and states from the long run of the agent's policy under the
 * laws that it has just solved for. */
bool accurate_stationary_states(Agent *agent, Random *random, int *situations, double *states,
                                Error *error);

#endif
