/* A walker solves stage problems on a policy graph, which it only reads. It has workspaces of its
 * own, and turns a stage that has no solution into an error. */
#ifndef SDDP_BELLMAN_WALKER_H
#define SDDP_BELLMAN_WALKER_H

#include "sddp/bellman/bellman.h"
#include "sddp/bellman/policy_graph.h"

/* Starts with its graph set, and must be freed whenever that loads. It can then go
 * on. */
typedef struct {
    const PolicyGraph *graph;
    struct Desk *desks;
    bool is_sharp;      /* it works to SHARPER times the tolerance */
    double working_gap; /* or to this, if that is wider */
    double work;        /* of all its solves. It is counted and not timed, so that results repeat */
} Walker;

void walker_free(Walker *walker);

/* A node's workspace, which lasts until the walker turns to another node. */
Workspace *walker_workspace(Walker *walker, int node, Error *error);

/* A solve stops within the first share of the allowed residual, or the second of its own residual.
 */
typedef struct {
    double of_allowed, of_residual;
    bool is_tentative; /* the state need not be one that the policy reaches, so a failure is not
                          written to the failure path */
} Goal;

/* Later cuts will supersede a rough one, but a control must be as good as the cuts. */
static const Goal FOR_CUT = {0.1, 0.5, false}, FOR_CONTROL = {0.01, 0.01, false};

/* The error in a control goes with the root of that in the value. So the controls at the starts are
 * held to this share of the tolerance. */
static const double SHARPER = 1e-3;

static inline void walker_aim(Walker *walker, bool is_sharp) {
    walker->is_sharp = is_sharp;
    walker->working_gap = 0;
}

static inline double walker_allowed_residual(const Walker *walker) {
    const PolicyGraph *graph = walker->graph;
    double gap = (walker->is_sharp ? SHARPER : 1) * policy_graph_allowed_gap(graph);
    return larger(gap, walker->working_gap) /
           graph->nodes[graph->initial.node].place->remaining_weight;
}

/* Solves at the point's state, and writes the control after it. */
bool walker_solve(Walker *walker, Point *point, Goal goal, Answer *answer, Error *error);

/* The best intercept for the slope of one of a node's cuts. It may be unbounded. */
bool walker_support(Walker *walker, int node, int cut, Goal goal, Answer *answer, Error *error);

/* Q at a point with its control. */
bool walker_evaluate(Walker *walker, const Point *point, double *value, Error *error);

#endif
