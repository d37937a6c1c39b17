/* The LP behind a stage problem:
 *
 *     min  linear · z + Σ_t s_t + γ θ,    s_t ≥ planes of cost term t,    θ ≥ planes of the future.
 *
 * A plane supports its function in all of z = (x, u), so it serves every later solve too. Planes
 * are added where the LP's answer shows them missing, and dropped when they have long been slack.
 * In the extensive form the future and the piecewise-linear terms are written out instead. */
#ifndef SDDP_BELLMAN_MASTER_H
#define SDDP_BELLMAN_MASTER_H

#include "sddp/bellman/future.h"
#include "sddp/bellman/stage_lp.h"

/* The column of something that is written out, and so has no epigraph of its own. */
enum { WRITTEN_OUT = -1 };

typedef struct {
    const Problem *problem;
    Future *future;
    StageLp stage_lp;
    Lp *lp; /* the one in stage_lp */
    int *term_columns, future_column;
    double *term_values, future_value; /* at the last evaluation */
    int *cuts_written;                 /* extensive: of each branch */
    unsigned long version;             /* of the future that the rows rest on */
    bool has_future_plane;
    int curved_constraints;
    Arena arena;
} Master;

/* The first planes are laid at z. */
bool master_start(Master *master, Future *future, bool extensive, const double *z, Error *error);
void master_free(Master *master);

/* Before a solve: catches up with the cuts. If it has no plane of the future, it lays one at z. */
bool master_prepare(Master *master, const double *z, Error *error);

/* The true objective at z, without the constant. It is +∞ if z
 * breaks a constraint that the LP knows only by planes. */
double master_evaluate(Master *master, const double *z);

/* Then: adds a plane for each function that the LP underestimates at z by more than its share of
 * `accuracy`, and counts them. */
bool master_refine(Master *master, const double *z, double accuracy, int *added, Error *error);

/* Or, at a z that is not the LP's answer: adds a plane of the future, unless that is written out.
 */
bool master_support_future(Master *master, const double *z, Error *error);

/* Adds to flows[k] the share of the future that the LP's dual solution puts on cut k of a branch.
 */
void master_add_flows(const Master *master, int branch, double *flows);

#endif
