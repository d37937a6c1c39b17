/* What every solver does. In an episode: begin, iterate until finished, then answer questions. */
#ifndef SOLVER_SOLVER_H
#define SOLVER_SOLVER_H

#include "base/estimate.h"
#include "model/model.h"
#include "solver/method.h"

typedef struct {
    const Model *model;
    Method method;
    RandomKey key;
    const char *failure_path; /* where to write a stage problem that fails, or NULL */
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

    /* The solver aims to be accurate at the model's initial state and at `state`. The forecast must
     * not change until the next begin or reload. */
    bool (*begin)(void *solver, const Forecast *forecast, const double *state, Progress *progress,
                  Error *error);

    /* NULL for a solver that is finished once it has begun. `reload` takes up other scenarios, and
     * leaves the cuts as they are. */
    bool (*iterate)(void *solver, Progress *progress, Error *error);
    bool (*reload)(void *solver, const Forecast *forecast, Error *error);

    /* `states` holds `count` states, one after another. */
    void (*values)(void *solver, const double *states, int count, double *values);

    /* A loss at z = (x, u) whose discounted sum, under any policy, is that policy's cost minus the
     * value at the initial state. Q(z) − V(x) is one; a solver may know a steadier one. */
    double (*step_loss)(void *solver, const double *z);

    /* Writes the control u after the state x in z. */
    bool (*act)(void *solver, double *z, Error *error);

    bool (*evaluate)(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Error *error);
} Solver;

/* An evaluation runs at least this many paths, and about this many steps. */
enum { EVALUATION_PATHS = 32, EVALUATION_STEPS = 2048 };

#endif
