/* One method at work: its forecast and its solver, from episode to episode. */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include "solver/solver.h"

typedef struct {
    const Model *model;
    Method method;
    const Solver *kind;
    void *solver;
    Forecast *forecast;
    Progress progress;
} Agent;

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error);

/* Accepts an agent that is all zeros, or that failed to start. */
void agent_free(Agent *agent);

/* After the forecast has been brought up to date: one step at a time, or all at once. */
bool agent_begin(Agent *agent, const Forecast *forecast, const double *state, Error *error);
bool agent_iterate(Agent *agent, Error *error);
bool agent_solve(Agent *agent, const Forecast *forecast, const double *state, Error *error);

/* Solves for laws that are taken as known. */
bool agent_solve_known(Agent *agent, const Law *laws, const double *state, Error *error);

/* Takes in a table of cuts, as sddp_export gives it, before the first episode. */
bool agent_import(Agent *agent, const double *cuts, size_t length, Error *error);

/* Starts an agent from such a table, repaired for these laws but not trained further. */
bool agent_revive(Agent *agent, const SolverSetup *setup, const double *cuts, size_t length,
                  const Law *laws, Error *error);

double agent_value(const Agent *agent, const double *state);

/* Writes the control after the state in z. */
bool agent_act(Agent *agent, double *z, Error *error);

/* Moves z = (x, u) on by one draw from the laws. */
bool step_at_random(const Model *model, const Law *laws, Random *random, double *z, Error *error);

#endif
