/* One method at work: its forecast and its solver, from episode to episode. Everything above this
 * layer reaches a solver through an agent, so `solve`, the library and the studies decide in the
 * same way. */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include "scenario/realisation.h"
#include "solver/solver.h"

typedef struct {
    SolverSetup setup;
    const Model *model; /* the setup's */
    const Solver *kind;
    void *solver;
    Forecast *forecast;
    int situation;               /* to begin in; at first, the model's start */
    double state[MAX_DIMENSION]; /* that it has begun at */
    Progress progress;

    /* Under `tolerance: auto`. */
    double absolute_tolerance; /* the solver's error in this episode; 0 if the default tolerance
                                  holds */
    bool has_deviation;
    double deviation, deviation_count; /* as last measured, and the observations behind that */

    /* Refined scenarios may reach a state where the model is not defined, as when a normal inflow
     * turns negative. The agent then goes on with equally likely slices, and keeps the failure
     * here. */
    bool has_dropped_tails;
    Error tail_failure;
} Agent;

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error);

/* Accepts an agent that is all zeros, or that failed to start. */
void agent_free(Agent *agent);

/* After the forecast has been brought up to date: a few iterations at a time, or all at once. The
 * forecast may be another agent's. */
bool agent_begin(Agent *agent, Forecast *forecast, const double *state, Error *error);
bool agent_train(Agent *agent, int most_iterations, Error *error);
bool agent_solve(Agent *agent, Forecast *forecast, const double *state, Error *error);

/* Trains on from there, for the recourse after this noise. However well the value has converged,
 * it says little of what follows a rare outcome. */
bool agent_solve_after(Agent *agent, const double *noise, Error *error);

/* Solves for laws that are taken as known. */
bool agent_solve_known(Agent *agent, const Law *laws, const double *state, Error *error);

/* Whether it solves by cuts. If not, it saves and restores nothing. */
bool agent_has_cuts(const Agent *agent);

/* For one that does: as the Solver's `allow`. */
void agent_set_tolerance(Agent *agent, double absolute_tolerance);

/* Appends the rows of a CutTable; takes such a table in, for the next episode to start from. */
bool agent_save(const Agent *agent, Doubles *table, Error *error);
bool agent_restore(Agent *agent, CutTable table, Error *error);

/* Starts an agent from such a table. */
bool agent_start_from(Agent *agent, const SolverSetup *setup, CutTable table, Error *error);

/* In the situation at which the model starts. */
double agent_value(const Agent *agent, const double *state);
bool agent_act(Agent *agent, double *z, Error *error);

double agent_value_in(const Agent *agent, int situation, const double *state);

/* These are the Solver's functions of the same names. */
void agent_values(const Agent *agent, const int *situations, const double *states, int count,
                  double *values);
bool agent_slopes(const Agent *agent, int situation, const double *state, double *slopes,
                  Error *error);
bool agent_step_loss(const Agent *agent, int situation, const double *z, const double *noise,
                     double *loss, Error *error);
bool agent_act_in(Agent *agent, int situation, double *z, Error *error);
bool agent_react(Agent *agent, int situation, double *z, const double *noise, Error *error);
bool agent_evaluate(Agent *agent, bool simulate, Random *random, Evaluation *evaluation,
                    Error *error);
bool agent_evaluate_under_laws(Agent *agent, const Evaluation *evaluation, Random *random,
                               LawEvaluation *under_laws, Error *error);
bool agent_influence(Agent *agent, int noise, const double *values, int count, double *influence,
                     Error *error);

bool agent_respond(Agent *agent, const Law *up, const Law *down, const bool *is_changed,
                   double *difference, Error *error);

/* Where a trajectory stands. */
typedef struct {
    int situation;
    double z[MAX_VARIABLES];
} Standing;

void standing_start(Standing *standing, const Model *model);

/* Writes the controls and the recourse of a step in which this happens. */
bool agent_decide(Agent *agent, Standing *standing, const Realisation *seen, Error *error);

/* Then moves on. After the horizon's last step, it starts again. */
bool agent_move(const Agent *agent, Standing *standing, const Realisation *seen, Error *error);

#endif
