/* One method at work: its forecast and its solver, from episode to episode. Everything above this
 * layer reaches a solver through an agent, so `solve`, the library and the studies decide in the
 * same way. */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include "solver/solver.h"

typedef struct {
    SolverSetup setup;
    const Model *model; /* the setup's */
    const Solver *kind;
    void *solver;
    Forecast *forecast;
    int node;                    /* where it stands in the model's graph */
    double state[MAX_DIMENSION]; /* that it has begun at */
    Progress progress;

    /* Refined scenarios may reach a state where the model is not defined, as when a normal inflow
     * turns negative. The agent then goes on with equally likely slices, and keeps the failure
     * here. */
    bool has_dropped_tails;
    Error tail_failure;
} Agent;

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error);

/* Accepts an agent that is all zeros, or that failed to start. */
void agent_free(Agent *agent);

/* After the forecast has been brought up to date: one step at a time, or all at once. The forecast
 * may be another agent's. */
bool agent_begin(Agent *agent, Forecast *forecast, const double *state, Error *error);
bool agent_iterate(Agent *agent, Error *error);
bool agent_solve(Agent *agent, Forecast *forecast, const double *state, Error *error);

/* Solves for laws that are taken as known. */
bool agent_solve_known(Agent *agent, const Law *laws, const double *state, Error *error);

/* Whether it solves by cuts. If not, the next two do nothing. */
bool agent_has_cuts(const Agent *agent);

/* Appends the rows of a CutTable; takes such a table in, for the next episode to start from. */
bool agent_save(const Agent *agent, Doubles *table, Error *error);
bool agent_restore(Agent *agent, CutTable table, Error *error);

/* Starts an agent from such a table. */
bool agent_start_from(Agent *agent, const SolverSetup *setup, CutTable table, Error *error);

double agent_value(const Agent *agent, const double *state);

/* These are the Solver's functions of the same names. */
void agent_values(const Agent *agent, const double *states, int count, double *values);
bool agent_step_loss(const Agent *agent, const double *z, double *loss, Error *error);
bool agent_act(Agent *agent, double *z, Error *error);
bool agent_step(const Agent *agent, double *z, const double *noise, Error *error);
bool agent_evaluate(Agent *agent, bool simulate, Random *random, Evaluation *evaluation,
                    Error *error);
bool agent_evaluate_under_laws(Agent *agent, const Evaluation *evaluation, Random *random,
                               LawEvaluation *under_laws, Error *error);
bool agent_influence(Agent *agent, int noise, const double *values, int count, double *influence,
                     Error *error);

/* Moves z = (x, u) on by one draw from the laws. */
bool agent_step_at_random(const Agent *agent, const Law *laws, Random *random, double *z,
                          Error *error);

#endif
