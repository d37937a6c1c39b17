/* What every solver does. In an episode: begin, iterate until finished, then answer questions. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "base/estimate.h"
#include "model/graph.h"
#include "solver/cut_table.h"
#include "solver/method.h"

typedef struct {
    const Model *model;
    Method method;
    RandomKey key;
    const char *failure_path; /* where to write a stage problem that fails, or NULL */
    const Graph *graph;       /* NULL if the model is its own only node */
} SolverSetup;

typedef struct {
    bool finished, converged;
    int iterations, cuts;
    int cuts_offered, cuts_reused; /* by the episode before, and taken from it */
} Progress;

/* The policy's cost from the initial state, under the distribution that it was solved for. */
typedef struct {
    Estimate simulation; /* the plain discounted sum (4.9); only if asked for */
    Estimate residual;   /* the value, plus the discounted Bellman residuals */
} Evaluation;

typedef struct {
    void *(*create)(const SolverSetup *setup, Error *error);
    void (*free)(void *solver);

    /* The solver aims to be accurate at the model's initial state, and at `state` in `node`. The
     * forecast must not change until the next begin or reload. */
    bool (*begin)(void *solver, const Forecast *forecast, int node, const double *state,
                  Progress *progress, Error *error);

    /* `states` holds `count` states, one after another. */
    void (*values)(void *solver, int node, const double *states, int count, double *values);

    /* A loss at z = (x, u) whose discounted sum, under any policy, is that policy's cost minus the
     * value at the initial state. Q(z) − V(x) is one; a solver may know a steadier one. */
    double (*step_loss)(void *solver, int node, const double *z);

    /* Writes the control u after the state x in z. */
    bool (*act)(void *solver, int node, double *z, Error *error);

    /* Moves z on to the next state, which lands in its first entries. */
    bool (*step)(void *solver, int node, double *z, const double *noise, Error *error);

    bool (*evaluate)(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Error *error);

    /* The rest are NULL for a solver without cuts, which is finished once it has begun. */

    bool (*iterate)(void *solver, Progress *progress, Error *error);

    /* Takes up other scenarios, and leaves the cuts as they are. */
    bool (*reload)(void *solver, const Forecast *forecast, Error *error);

    /* Spends up to `iterations` more cuts on the states near the current one. Near the optimum the
     * value is flat in the control, so a value within the tolerance does not yet fix the control.
     */
    bool (*sharpen)(void *solver, int iterations, Progress *progress, Error *error);

    /* Appends the rows of a CutTable. */
    bool (*save)(const void *solver, Doubles *table, Error *error);

    /* Replaces the cuts. They may come from other data or another model with these states: the next
     * begin treats them as those of the episode before. */
    bool (*restore)(void *solver, CutTable table, Error *error);
} Solver;

#endif
