/* One part of a model at one node, under one scenario set. Its Bellman operator is
 *
 *     T V(x) = min_u  constant + linear · z + Σ_terms E term(z) + γ Σ_j w_j V(dynamics(z, ξ_j)),
 *
 * over the z = (x, u) that meet the constraints. V is the mean value of the nodes after it. */
#ifndef SDDP_BELLMAN_PROBLEM_H
#define SDDP_BELLMAN_PROBLEM_H

#include "sddp/bellman/sampled.h"

/* A maximum or a square of the cost. One that holds no noise has a single scenario. */
typedef struct {
    SampledFunction function;
    const double *weights;
} CostTerm;

/* function ≤ 0, or function = 0. */
typedef struct {
    SampledFunction function;
    bool is_equality;
    const char *text;
} SampledConstraint;

typedef struct {
    const Part *part;
    double discount;
    int states, size, next_states; /* the lengths of x, of z and of x' */
    Scenarios scenarios;
    Interval *bounds; /* of z */
    double constant, *linear;
    int term_count, constraint_count;
    CostTerm *terms;
    SampledFunction *dynamics;
    SampledConstraint *constraints;
    size_t room;                /* the scratch that any one of its functions needs */
    double *scales, cost_scale; /* the typical size of each variable, and of a cost */
    double *next_scales;
    Arena arena;
} Problem;

bool problem_is_piecewise_linear(const Problem *problem);

double problem_expected_cost(const Problem *problem, const double *z, double *scratch);
double problem_scenario_cost(const Problem *problem, const double *z, int scenario);

/* Moves z on to the next state, which lands in its first entries. */
bool problem_step(const Problem *problem, double *z, int scenario, Error *error);

#endif
