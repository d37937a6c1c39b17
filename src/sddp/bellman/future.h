/* The expected future value Σ_m P_m Σ_j w_j V̲_m(x'_j), as a function of z = (x, u). */
#ifndef SDDP_BELLMAN_FUTURE_H
#define SDDP_BELLMAN_FUTURE_H

#include "sddp/bellman/problem.h"
#include "sddp/value/cuts.h"
#include "sddp/value/kernel.h"

/* A node that can come next. */
typedef struct {
    const Cuts *cuts;
    double probability;
} Successor;

typedef struct {
    const Successor *items;
    int count;
} Successors;

/* One successor's share of the future. If the noise only adds to the next state, x'_j = Ax + Bu +
 * b_j, then a_k · b_j is worked out once and kept in a table. An evaluation then takes one addition
 * for each cut and scenario. */
typedef struct {
    const Cuts *cuts;
    double probability;
    Doubles table, heights;
    int tabulated;
    unsigned long version; /* of the cuts in the table */
    double *values;        /* V̲_m(x'_j) at the last evaluation */
    int64_t *winners;      /* and the cut that gave it */
} Branch;

typedef struct {
    const Problem *problem;
    const Kernel *kernel;
    int count; /* of branches */
    Branch *branches;
    int stride;
    double *points; /* the x'_j; with tables, the b_j */
    bool has_tables;
    double *values;  /* Σ_m P_m V̲_m(x'_j) at the last evaluation */
    double *weights; /* scratch */
    Arena arena;
} Future;

/* The problem and the successors' cuts must outlive the future. */
bool future_start(Future *future, const Problem *problem, Successors successors, Error *error);
void future_free(Future *future);

/* It changes whenever the version of a successor's cuts does. */
unsigned long future_version(const Future *future);

/* To be called after the cuts change, before the next evaluation. */
bool future_follow_cuts(Future *future, Error *error);

double future_value(Future *future, const double *z);

/* Adds a subgradient at the z of the last evaluation. */
void future_add_gradient(Future *future, double *gradient);

#endif
