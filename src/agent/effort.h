/* `tolerance: auto`: the solver works only as hard as the data warrant. */
#ifndef AGENT_EFFORT_H
#define AGENT_EFFORT_H

#include "agent/agent.h"

/* Sets the tolerance for the episode that an updated belief begins. The default tolerance holds if
 * nothing is learned, or if the data's deviation is 0 or cannot be measured. */
bool effort_choose(Agent *agent, const Belief *belief, Error *error);

/* The same for a deviation that is known. */
void effort_follow(Agent *agent, double deviation);

/* The tolerance in force, to follow "a tolerance of". */
Phrase effort_describe(const Agent *agent);

#endif
