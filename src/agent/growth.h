/* Refuses a value that is infinite because the cost grows faster than a noise's tail falls.
 * Finitely many scenarios would give a finite number all the same. */
#ifndef AGENT_GROWTH_H
#define AGENT_GROWTH_H

#include "agent/agent.h"

/* Checks one noise, given the predictive laws of all. */
bool growth_check(const Model *model, const Noise *noises, const Law *laws, int index,
                  Error *error);

/* Brings the agent's forecast up to date with an updated belief, checks every noise, and sets
 * an automatic tolerance. */
bool agent_learn(Agent *agent, const Belief *belief, Error *error);

#endif
