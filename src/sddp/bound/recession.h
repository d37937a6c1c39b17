/* A node's stage problem at infinity, for the states beyond a mesh.
 *
 * If a direction d has a control direction that keeps the constraints, at the recession cost c∞,
 * then V(x + t d) ≤ V(x) + t S(d) for every x and t ≥ 0, where S(d) = c∞ + γ E S(next direction).
 * So a direction serves as a mesh point whose weight need not sum to one. A square has no such
 * slope. */
#ifndef SDDP_BOUND_RECESSION_H
#define SDDP_BOUND_RECESSION_H

#include "sddp/bellman/walker.h"

/* Starts as {0}, and serves while the cuts stay as they are. */
typedef struct {
    int count;    /* of nodes; 0 until it is first used */
    Cuts *slopes; /* each node's cuts, through the origin */
    int node;     /* of the last solve, to which the rest belongs */
    Problem *problem;
    Stage stage;
    Workspace workspace;
    Arena arena;
} Recession;

void recession_free(Recession *recession);

/* V̲'s slope at infinity along a state's axis, for a step of this signed length. */
double recession_slope(const Cuts *cuts, int axis, double length);

/* Solves at the direction in the point, unless it has no such control. */
bool recession_solve(Recession *recession, const PolicyGraph *graph, Point *direction,
                     bool *has_control, Error *error);

#endif
