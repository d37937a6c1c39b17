/* One episode on its own: given what is known, what to do now, and how sure that is. */
#ifndef AGENT_POLICY_H
#define AGENT_POLICY_H

#include "agent/agent.h"

/* Starts with the first four fields set, and stays where it is. */
typedef struct {
    const Model *given;
    const Method *method;
    uint64_t seed;
    const char *failure_path; /* as in SolverSetup */

    Doubles cuts; /* a table: what the next solve starts from, and what the last one left */
    bool is_solved;
    double z[2 * MAX_DIMENSION]; /* the state that was solved for, and the control there */
    double lower;
    Estimate upper;

    Model model; /* the given one, but starting at that state */
    Agent agent;
} Policy;

bool policy_solve(Policy *policy, Belief *belief, const double *state, Error *error);
void policy_free(Policy *policy);

/* Copies a state that a user gave into z, and checks that it lies in the domain. */
bool policy_take_state(const Model *model, const double *state, double *z, Error *error);

#endif
