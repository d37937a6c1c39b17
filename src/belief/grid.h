/* The numerical posterior of a noise with one or two parameters. Its coordinates are θ, or for a
 * positive parameter, the logarithm.
 *
 * The prior is the family's `log_prior`, or else uniform on {low₀, high₀, low₁, high₁}. A vague one
 * then has the family's `vague_ranges`, and is uniform in the coordinates. For grid_predict, the
 * family's `natural` must give the normalised density of ξ, or if that is positive, of log ξ. The
 * posterior's parameters are the mean and the deviation of each entry of θ. */
#ifndef BELIEF_GRID_H
#define BELIEF_GRID_H

#include "belief/family.h"

enum { GRID_SIDE = 24, GRID_NODES = GRID_SIDE * GRID_SIDE };

typedef struct Grid {
    double theta[GRID_NODES][2];
    double weights[GRID_NODES];
} Grid;

/* The likeliest θ among those that the prior allows. */
void grid_fit(const Noise *noise, const Evidence *evidence, double *theta);
bool grid_update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                 Error *error);
bool grid_predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                  Error *error);
void grid_draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta);

#endif
