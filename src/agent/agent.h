/* One method at work: its forecast and its solver, from episode to episode. Everything above this
 * layer reaches a solver through an agent. */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include "solver/solver.h"

typedef struct {
    const Model *model;
    Method method;
    const Solver *kind;
    void *solver;
    Forecast *forecast;
    int node; /* where it stands in the model's graph */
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

/* Whether it solves by cuts. If not, the next four do nothing. */
bool agent_has_cuts(const Agent *agent);

/* Takes up other scenarios, and leaves the cuts as they are. */
bool agent_reload(Agent *agent, Error *error);

/* Spends more cuts on the control at the state that was solved for. */
bool agent_sharpen(Agent *agent, Error *error);

/* Appends the rows of a CutTable; takes such a table in, before the first episode. */
bool agent_save(const Agent *agent, Doubles *table, Error *error);
bool agent_restore(Agent *agent, CutTable table, Error *error);

/* Starts an agent from such a table, repaired for these laws but not trained further. */
bool agent_revive(Agent *agent, const SolverSetup *setup, CutTable table, const Law *laws,
                  Error *error);

double agent_value(const Agent *agent, const double *state);

/* These are the Solver's functions of the same names. */
void agent_values(const Agent *agent, const double *states, int count, double *values);
double agent_step_loss(const Agent *agent, const double *z);
bool agent_act(Agent *agent, double *z, Error *error);
bool agent_step(const Agent *agent, double *z, const double *noise, Error *error);
bool agent_evaluate(Agent *agent, bool simulate, Random *random, Evaluation *evaluation,
                    Error *error);

/* Moves z = (x, u) on by one draw from the laws. */
bool agent_step_at_random(const Agent *agent, const Law *laws, Random *random, double *z,
                          Error *error);

#endif
