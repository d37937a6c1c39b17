/* Refuses a value that is infinite because the cost grows faster than a noise's tail falls.
 * Finitely many scenarios would give a finite number all the same. */
#ifndef AGENT_GROWTH_H
#define AGENT_GROWTH_H

#include "agent/agent.h"

/* Checks one learned noise under its predictive law. `means` are those of all the noises. */
bool growth_check(const Model *model, const Noise *noises, const double *means, int index,
                  const Law *predictive, Error *error);

/* Brings the agent's forecast up to date with an updated belief, and checks every noise. */
bool agent_learn(Agent *agent, const Belief *belief, Error *error);

#endif
