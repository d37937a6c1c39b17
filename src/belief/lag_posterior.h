/* The posterior of a noise with a lag.
 *
 * One number t says how a component depends on its last value x, whose mean in the data is x̄:
 *
 *     normal:     ξ     = level + t (x − x̄) + ε,           so b = t;
 *     lognormal:  log ξ = level + log(1 − t + t x/x̄) + ε,  so t is the share of b·x̄ in a + b·x̄.
 *
 * The prior is flat in t, in the level and in log σ. Given t, the rest is the normal family's
 * posterior for the n residuals. If their squares sum to S, then t has the density S^(−(n − 1)/2):
 * Student's law for the normal noise, and a table on [0, 1] for the lognormal.
 *
 * Each component of a joint noise has the posterior that it would have alone. They are tied by the
 * correlations of their residuals, and by those that these give the estimates of t. */
#ifndef BELIEF_LAG_POSTERIOR_H
#define BELIEF_LAG_POSTERIOR_H

#include "belief/family.h"

enum { MAX_LAGGED_COMPONENTS = MAX_JOINT_NORMAL / 2 };

/* Over a table's width of about twelve deviations, these cells keep its variance to 0.3%. */
enum { LAG_CELLS = 64 };

/* A t, with the residuals' mean and their sum of squares. */
typedef struct {
    double t, level, squares;
} LagFit;

typedef struct {
    double typical; /* x̄ */
    LagFit best;
    double leverage; /* half the curvature of S in t */

    /* Of a lognormal noise, at the cells' edges. */
    LagFit fits[LAG_CELLS + 1];
    double cumulative[LAG_CELLS + 1];
} LagComponent;

typedef struct {
    int size;
    bool is_logarithmic;
    double count;
    LagComponent *components;
    double *correlations, *lag_correlations; /* of the residuals, and of t */
} LagPosterior;

/* At a quantile of a lognormal component's t, which is given as a normal score. */
LagFit lag_at_score(const LagComponent *component, double score);

/* Writes a and b. */
void lag_coefficients(LagFit fit, double typical, bool is_logarithmic, double *a, double *b);

/* A Family's functions. The posterior's `detail` is a LagPosterior. */
void lag_fit(const Noise *noise, const Evidence *evidence, double *theta);
bool lag_update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                Error *error);
void lag_draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta);

#endif
