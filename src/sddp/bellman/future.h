/* The expected future value Σ_m P_m Σ_j w_j V̲_m(x'_j) of a stage.
 *
 * Write the next state as x'_j = y + b_j + C_j z, where y = F z is the part that no noise touches.
 * The future depends on z only through y and the few variables in C: its *carriers*. One cut for
 * each successor and scenario makes a plane in those, and any such choice lies below the future. */
#ifndef SDDP_BELLMAN_FUTURE_H
#define SDDP_BELLMAN_FUTURE_H

#include "sddp/bellman/choice.h"

/* One entry of C. */
typedef struct {
    int state, carrier;
    const SampledTerm *term;
    double mean;
} Factor;

typedef struct {
    int carriers, factor_count;
    int *columns; /* in z of the carriers after y */
    Factor *factors;
    int stride; /* the length of each row below */
    double *mean_shifts;
    Vector shifts,
        sum; /* for each scenario, w_j (b_j, 1), laid out like a cut; and room for a cut */
    Chooser chooser;

    /* Of the last evaluation. */
    double *point, *mean;     /* the carriers, and the mean next state */
    Vector winners;           /* int32_t: a row for each successor */
    bool is_chosen, is_exact; /* the winners hold for the present cuts; they are not rough */
    int cut_count;
    unsigned long version;
    double *slope, intercept; /* by future_evaluate: the plane */
    double *next, *values;    /* by future_outcomes: a row for each state, and of V̲_m(x'_j) */
} Future;

/* The future may be freed even if this fails. */
bool future_start(Future *future, const Stage *stage, Arena *arena, Error *error);
void future_free(Future *future);

/* Sets up what only future_evaluate needs. */
bool future_allow_planes(Future *future, const Problem *problem, Error *error);

/* To be called after the cuts change, before the next evaluation. */
bool future_follow_cuts(Future *future, const Stage *stage, Error *error);

/* Lays a plane that comes within about `allowed` of the future at z, and returns its height there.
 */
double future_evaluate(Future *future, const Stage *stage, const double *z, double allowed);

/* The same, but it fills in `next` and `values` in place of the plane. */
double future_outcomes(Future *future, const Stage *stage, const double *z, double allowed);

static inline double *future_row(const Future *future, double *rows, int row) {
    return rows + row_at(row, future->stride);
}

/* Fills in `next` alone. */
void future_place_outcomes(Future *future, const Problem *problem, const double *z);

/* After either of those at z: the next state in one scenario, which must lie in its domain. */
bool future_next_state(const Future *future, const Problem *problem, const double *z, int scenario,
                       double *x, Error *error);

/* Adds to flows[k] this share of what a plane with these winners takes from cut k of a successor.
 */
void future_add_flows(const Future *future, const Stage *stage, const int32_t *winners,
                      int successor, double share, double *flows);

#endif
