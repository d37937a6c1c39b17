/* What the exponential and Poisson families share: θ is the mean, t(ξ) = ξ, the prior is Gamma. */
#ifndef BELIEF_MEAN_FAMILY_H
#define BELIEF_MEAN_FAMILY_H

#include "belief/family.h"

enum { SHAPE, RATE };

extern const Key mean_keys[], shape_and_rate_keys[];

void mean_measure(const Noise *noise, double value, double origin, double *statistics);
void mean_fit(const Noise *noise, const Evidence *evidence, double *theta);
double mean_draw_gamma(const Posterior *posterior, Random *random);

#endif
