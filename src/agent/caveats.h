/* The warnings that a solver's own results call for. */
#ifndef AGENT_CAVEATS_H
#define AGENT_CAVEATS_H

#include "agent/agent.h"
#include "base/warning.h"

void caveats_of_solver(const Agent *agent, const Evaluation *evaluation, Warnings *warnings);
void caveats_of_scenarios(const Agent *agent, const Evaluation *evaluation,
                          const LawEvaluation *under_laws, Warnings *warnings);

#endif
