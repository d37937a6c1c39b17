/* The expected future value Σ_j w_j V̲(x'_j), as a function of z = (x, u). */
#ifndef SDDP_BELLMAN_FUTURE_H
#define SDDP_BELLMAN_FUTURE_H

#include "sddp/bellman/problem.h"
#include "sddp/value/cuts.h"
#include "sddp/value/kernel.h"

/* If the noise only adds to the next state, x'_j = Ax + Bu + b_j, then a_k · b_j is worked out once
 * and kept in a table. An evaluation then takes one addition for each cut and scenario. */
typedef struct {
    const Problem *problem;
    const Cuts *cuts;
    const Kernel *kernel;
    int stride;
    double *points; /* the x'_j; with a table, the b_j */
    bool has_table;
    Doubles table, heights;
    int tabulated;
    unsigned long edition;
    double *values;   /* V̲(x'_j) at the last evaluation */
    int64_t *winners; /* and the cut that gave it */
    double *weights;  /* scratch */
    Arena arena;
} Future;

bool future_start(Future *future, const Problem *problem, const Cuts *cuts, Error *error);
void future_free(Future *future);

/* To be called after the cuts change, before the next evaluation. */
bool future_follow_cuts(Future *future, Error *error);

double future_value(Future *future, const double *z);

/* Adds a subgradient at the z of the last evaluation. */
void future_add_gradient(Future *future, double *gradient);

#endif
