/* The numerical posterior of a positive noise with two parameters under a uniform prior.
 *
 * The prior is {low₀, high₀, low₁, high₁}. A vague one has the family's `vague_ranges`, and is
 * uniform in the logarithm of a positive parameter. For grid_predict, the family's `natural` must
 * give the normalised density of log ξ. The posterior's parameters are the mean and the deviation
 * of each entry of θ. */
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
