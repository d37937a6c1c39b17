/* One episode on its own: given what is known, what to do now, and how sure that is. */
#ifndef AGENT_POLICY_H
#define AGENT_POLICY_H

#include "agent/agent.h"
#include "study/study.h"

/* Starts with the first three fields set, and stays where it is. */
typedef struct {
    const Study *study;
    const Method *method;
    const char *failure_path; /* as in SolverSetup */

    Doubles cuts; /* a table: what the next solve starts from, and what the last one left */
    bool is_solved;
    double z[2 * MAX_DIMENSION]; /* the state that was solved for, and the control there */
    double lower;
    Estimate upper;

    Model model; /* the study's, but starting at that state */
    Agent agent;
} Policy;

bool policy_solve(Policy *policy, Belief *belief, const double *state, Error *error);
void policy_free(Policy *policy);

/* Copies a state that a user gave into z, and checks that it lies in the domain. */
bool policy_take_state(const Model *model, const double *state, double *z, Error *error);

/* With no data, a noise follows its truth if the file states one, and else its prior. `noises` is
 * room for the model's, and must outlive the belief. */
Belief *policy_belief_without_data(const Study *study, Noise *noises, Error *error);

#endif
