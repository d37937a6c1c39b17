/* One node's stage problem T V̲, solved by cutting planes on the master LP. */
#ifndef SDDP_BELLMAN_STAGE_H
#define SDDP_BELLMAN_STAGE_H

#include "sddp/bellman/master.h"

typedef struct {
    /* One of the two. With a state, the problem is T V̲(x). With a slope a, it is
     * min_x [T V̲(x) − a · x] over the domain: the best intercept for that slope. */
    const double *state, *slope;

    /* Optional, with a slope: a z near the answer, or NaNs. The solve leaves a better guess here.
     */
    double *guess;

    /* The solve stops once its two bounds are within `accuracy`, or within `share` of the distance
     * from `incumbent`, the value that the caller hopes to improve. */
    double accuracy, share, incumbent;
} StageQuery;

typedef struct {
    bool is_unbounded; /* only with a slope; a state makes that an error */
    bool is_cut_short; /* the rounds ran out, so z may be far from the best */
    double lower;      /* with `slope`, a valid cut however early the solve stopped */
    double upper;      /* the objective at z */
    double residual;   /* `upper` less the incumbent: at a state, the Bellman residual Q − V̲ */
    double z[MAX_VARIABLES];
    double slope[MAX_DIMENSION]; /* from the LP's duals: the optimum sits on a kink, where the
                                    gradient of any one piece would give an invalid cut */
} StageAnswer;

typedef struct {
    Future future;
    Master master;
    const char *failure_path;
    double *centre; /* of the box */
    bool has_slope; /* in its objective */
    Interval box[]; /* the LP's bounds on z */
} Stage;

/* The problem and the successors' cuts must outlive the stage. The cuts may change between solves.
 */
Stage *stage_create(const Problem *problem, Successors successors, bool extensive,
                    const char *failure_path, Error *error);
void stage_free(Stage *stage);

bool stage_solve(Stage *stage, const StageQuery *query, StageAnswer *answer, Error *error);

#endif
