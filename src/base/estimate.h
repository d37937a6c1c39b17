/* Monte Carlo estimates: of a mean, and of a discounted sum along a path. */
#ifndef BASE_ESTIMATE_H
#define BASE_ESTIMATE_H

#include <math.h>

#include "base/random.h"

/* Welford's running moments. Starts as {0}. */
typedef struct {
    double count, mean, squares;
} Moments;

/* A mean with its 95% interval. */
typedef struct {
    double mean, low, high;
} Estimate;

void moments_add(Moments *moments, double value);
void moments_add_weighted(Moments *moments, double value, double weight);

/* These are NaN when there are too few values. */
double moments_mean(const Moments *moments);
double moments_sd(const Moments *moments);
double moments_standard_error(const Moments *moments);
Estimate moments_estimate(const Moments *moments);

/* The same for a few values that are skewed to the right, as sums of rare costs are. The interval
 * is symmetric in the logarithm of the distance from 0, or from the least value if that is
 * negative. */
Estimate skewed_estimate(const double *values, int count);

#define NO_ESTIMATE ((Estimate){NAN, NAN, NAN})

/* A bound that chance alone all but never breaks: about six standard errors up. */
static inline double estimate_at_most(Estimate estimate) {
    return estimate.mean + 3 * (estimate.high - estimate.mean);
}

/* A finite path that estimates Σ γ^t f_t without bias. The first H ≈ 1/(1 − γ) terms have their
 * own weights. The rest, of total weight γ^H/(1 − γ), is stood for by the one term at a geometric
 * distance beyond. The weights sum to 1/(1 − γ), so a constant f has no variance. */
typedef struct {
    double discount;
    int head, steps;
} Horizon;

Horizon horizon_draw(double discount, Random *random);
double horizon_weight(const Horizon *horizon, int step);

/* How many such paths have about `steps` steps in all; never fewer than `least`. */
int horizon_paths(double discount, int steps, int least);

/* The length at which a plain discounted sum may be cut off: equation (4.10). */
int horizon_truncated(double discount);

#endif
