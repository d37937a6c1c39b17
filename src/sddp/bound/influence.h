/* How the value responds to the law of the noise, by the envelope theorem.
 *
 * To first order neither the policy nor V̲ needs to change. So a change of law moves the value by
 * the change in the mean of one function of the noise, q̄(ξ) = Σ ρ_i q(z_i, ξ), where ρ is the
 * policy's discounted occupancy. That gives the scenarios' error, and the value's gradient in θ. */
#ifndef SDDP_BOUND_INFLUENCE_H
#define SDDP_BOUND_INFLUENCE_H

#include "scenario/refinement.h"
#include "sddp/bound/particles.h"

/* One node's share of q̄. */
typedef struct {
    const PolicyGraph *graph;
    const Particles *occupancy;
    int node;
} Influence;

/* It points to the influence. */
Integrand influence_integrand(Influence *influence);

/* The share of the occupancy that is at its node. */
double influence_share(const Influence *influence);

/* Adds the mean of q̄, given that one noise has each of these values. */
bool influence_of_noise(Influence *influence, int noise, const double *values, int count,
                        double *sums, Error *error);

/* Adds the mean of q̄ under other laws, which may also weigh the edges. It adds nothing unless the
 * node feels one that is marked. */
bool influence_add_mean(const Influence *influence, const Law *laws, const bool *is_changed,
                        double *sum, Error *error);

#endif
