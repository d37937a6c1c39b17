/* One step of the Bellman equation, as a function. It reads a stage and a query, and writes only a
 * workspace. That keeps the basis and the planes of earlier solves, so it serves one stage. */
#ifndef SDDP_BELLMAN_BELLMAN_H
#define SDDP_BELLMAN_BELLMAN_H

#include "sddp/bellman/master.h"

typedef struct {
    /* With a state alone, the problem is T V̲(x). With a slope a, it is min_x [T V̲(x) − a · x] over
     * the domain: the best intercept for that slope. A state is then optional, and only a guess. */
    const double *state, *slope;

    /* The solve stops once its two bounds are within `allowed`, or within `share` of the distance
     * from `incumbent`, the value that the caller hopes to improve. */
    double allowed, share, incumbent;
} Query;

typedef enum { STAGE_SOLVED, STAGE_INFEASIBLE, STAGE_UNBOUNDED } StageStatus;

typedef struct Workspace Workspace;

/* Its arrays lie in the workspace, until the next solve. */
typedef struct {
    StageStatus status;
    Workspace *workspace;
    bool is_cut_short; /* the rounds or the walls ran out, so z may be far from the best */
    const double *z;   /* the best state and control */
    double upper;      /* the objective there */
    double residual;   /* that less the incumbent: at a state, the Bellman residual Q − V̲ */

    /* T V̲ lies above this cut everywhere, however early the solve stopped and whatever the LP got
     * wrong, since it is proved from the multipliers. At worst its intercept is −∞. */
    const double *slope;
    double intercept;
    double lower; /* the bound on the objective that it gives */

    int runaway; /* if it is unbounded: the variable that goes without end */
    double work; /* that it took, in multiplications and additions */
} Answer;

/* Starts as {0}. Its parts are set up when they are first needed. */
struct Workspace {
    double *scratch, *z, *slope;
    Future future;
    Master master;
    LpMethod method; /* that gave the last answer */
    Arena arena;
};

void workspace_free(Workspace *workspace);

/* It fails only for lack of memory, or if no LP method can answer at all. */
bool bellman_solve(const Stage *stage, const Query *query, Workspace *workspace, Answer *answer,
                   Error *error);

/* After a solve: adds to flows[k] the share of the future that its cut takes from cut k of a
 * successor. */
void bellman_add_flows(const Stage *stage, const Workspace *workspace, int successor,
                       double *flows);

/* Q(z), the expected cost and future of a given control, to within `allowed`. It leaves the
 * outcomes in the workspace's future. `value` may be NULL if only those are wanted. */
bool bellman_evaluate(const Stage *stage, const double *z, double allowed, Workspace *workspace,
                      double *value, Error *error);

#endif
