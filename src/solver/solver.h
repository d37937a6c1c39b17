/* What every solver does. In an episode: begin, iterate until finished, then answer questions. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "base/estimate.h"
#include "base/watch.h"
#include "model/graph.h"
#include "solver/cut_table.h"
#include "solver/method.h"

typedef struct {
    const Model *model;
    Method method;
    RandomKey key;
    const char *failure_path; /* where to write a stage problem that fails, or NULL */

    Watch *watch; /* optional. Once it strikes, the solver finishes with what it has */
} SolverSetup;

typedef struct {
    bool finished, converged;
    bool is_unresolved; /* the gap passes the tolerance, but is too small for the LP to close */
    bool was_stopped;   /* by the watch */
    bool is_untrained;  /* some part was stopped before its first cut, and had none from before */
    bool was_cut_short; /* the stage problem of some control ran out of rounds */
    int iterations, cuts;
    int cuts_offered, cuts_reused; /* by the episode before, and taken from it */
    int scenarios;                 /* at the node with the most */
    double gap;                    /* at most, by the last measurement; infinite if there is none */
} Progress;

/* The policy's cost from the initial state, under the scenarios that it was solved for. What there
 * was no time for is NaN. */
typedef struct {
    Estimate simulation; /* the plain discounted sum (4.9); only if asked for */
    Estimate residual;   /* the value, plus the discounted Bellman residuals */
    bool is_certified;   /* the top of that is proved to lie above the scenario problem's optimum */
    double allowed;      /* the error that the tolerance allows */
} Evaluation;

/* The same under the laws themselves. */
typedef struct {
    Estimate cost;
    Estimate scenario_error; /* what the scenarios leave out of that cost */
    double dead_end_chance;  /* discounted, of reaching a state where the model is not defined */
    Error dead_end;          /* one such state. The cost leaves out what would follow them */
} LawEvaluation;

typedef struct {
    void *(*create)(const SolverSetup *setup, Error *error);
    void (*free)(void *solver);

    /* The solver aims to be accurate at the model's initial state, and at `state` in `situation`.
     * Only the solver may change the forecast, until the next begin or reload. */
    bool (*begin)(void *solver, Forecast *forecast, int situation, const double *state,
                  Progress *progress, Error *error);

    /* `states` holds `count` states, one after another, each with its situation. */
    void (*values)(void *solver, const int *situations, const double *states, int count,
                   double *values);

    /* The value's slope in each state. */
    bool (*slopes)(void *solver, int situation, const double *state, double *slopes, Error *error);

    /* A loss at a whole z whose discounted sum, under any policy, is that policy's cost minus the
     * value at the initial state. Q(z) − V(x) is one; a solver may know a steadier one. */
    bool (*step_loss)(void *solver, int situation, const double *z, const double *noise,
                      double *loss, Error *error);

    /* Writes the control u after the state x in z. */
    bool (*act)(void *solver, int situation, double *z, Progress *progress, Error *error);

    /* Writes the recourse after those, once the noise is seen. NULL if there can be none. */
    bool (*react)(void *solver, int situation, double *z, const double *noise, Progress *progress,
                  Error *error);

    /* Moves z on to the next state, which lands in its first entries. */
    bool (*step)(void *solver, int situation, double *z, const double *noise, Error *error);

    /* Evidence against convergence, here or in `act`, withdraws it from the progress. */
    bool (*evaluate)(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Progress *progress, Error *error);

    /* Takes the evaluation under the scenarios. */
    bool (*evaluate_under_laws)(void *solver, const Evaluation *evaluation, Random *random,
                                LawEvaluation *under_laws, Error *error);

    /* The rest are NULL for a solver without cuts, which is finished once it has begun. */

    /* Trains on for a while: at most this many iterations of each independent part. */
    bool (*iterate)(void *solver, int most, Progress *progress, Error *error);

    /* Takes up training again, to be accurate also after this noise at z. With no noise, it only
     * turns its aim back to the state in z. */
    bool (*aim)(void *solver, int situation, const double *z, const double *noise,
                Progress *progress, Error *error);

    /* From the next begin on, this error in the value takes the tolerance's place, unless it is 0.
     */
    void (*allow)(void *solver, double allowed);

    /* Takes up other scenarios, and leaves the cuts as they are. */
    bool (*reload)(void *solver, Forecast *forecast, Error *error);

    /* For each of these values of one noise, a number. A small change of that noise's law moves the
     * value at the starts as it moves the mean of those numbers. */
    bool (*influence)(void *solver, int noise, const double *values, int count, double *influence,
                      Error *error);

    /* The same change, from `down` to `up`, for noises that no single value can stand for. Those
     * that differ are marked. */
    bool (*respond)(void *solver, const Law *up, const Law *down, const bool *is_changed,
                    double *difference, Error *error);

    /* Appends the rows of a CutTable. */
    bool (*save)(const void *solver, Doubles *table, Error *error);

    /* Replaces the cuts. They may come from other data or another model with these states: the next
     * begin treats them as those of the episode before. */
    bool (*restore)(void *solver, CutTable table, Error *error);
} Solver;

#endif
