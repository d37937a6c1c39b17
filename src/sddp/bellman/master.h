/* The LP behind a stage problem:
 *
 *     min  linear · z + Σ_t s_t + γ θ,    s_t ≥ planes of cost term t,    θ ≥ planes of the future.
 *
 * Its first columns are z. The future's planes slope in y = F z, which has columns of its own, and
 * a curved constraint is met by planes too. In the extensive form the future and the
 * piecewise-linear terms are written out instead. */
#ifndef SDDP_BELLMAN_MASTER_H
#define SDDP_BELLMAN_MASTER_H

#include "sddp/bellman/future.h"
#include "sddp/bellman/pool.h"

/* A convex function, with the planes that stand for it. */
typedef struct {
    const SampledFunction *function; /* NULL for the future */
    const double *weights;
    bool is_written_out;
    PlanePool pool;
    double top; /* the pool's height at the LP's answer */
} Curve;

typedef struct {
    Lp lp;
    int curve_count;
    Curve *curves;         /* the future, the cost's terms, and the curved constraints */
    unsigned long version; /* of the cuts that the future's planes rest on */
    int *cuts_written;     /* in the extensive form: of each successor */
    double *point, *gradient;
} Master;

/* The master may be freed even if this fails. */
bool master_start(Master *master, const Stage *stage, const Future *future, Arena *arena,
                  Error *error);
void master_free(Master *master);

/* Before a solve: catches up with the cuts, and drops the planes that were slack. A function that
 * has no plane gets one at z. `scratch` is the problem's. */
bool master_prepare(Master *master, const Stage *stage, Future *future, const double *z,
                    double *scratch, Error *error);

void master_drop_slack_planes(Master *master);

/* Brings in a plane of each function. A wrong solution may have let them all go as slack. */
void master_anchor(Master *master);

/* Brings in each pool's highest plane at the LP's answer, if that is violated by more than its
 * share of `allowed`. False if none is. */
bool master_price_pools(Master *master, double allowed);

/* Then: the true objective there, without the constant; +∞ if a curved constraint is broken. Each
 * function that its pool underestimates gets a plane. */
bool master_evaluate(Master *master, const Stage *stage, Future *future, double allowed,
                     double *scratch, double *objective, Error *error);

/* lp_prove, once the multipliers of each function's planes add up to its cost. */
LpProof master_prove(Master *master, int parameters, double *slopes);

/* Adds to flows[k] the share of the future that the multipliers put on cut k of a successor. */
void master_add_flows(const Master *master, const Stage *stage, const Future *future, int successor,
                      double *flows);

#endif
