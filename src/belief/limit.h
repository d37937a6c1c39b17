/* Where learning ends, and how the estimate scatters on the way.
 *
 * The estimate is a function of the mean statistics t̄. They tend to m = E t(ξ) under the truth,
 * and √n (t̄ − m) is normal in the limit, with the covariance C of t(ξ). So θ* = fit(m) is the θ
 * nearest to the truth in KL divergence. If C = Σ d dᵀ, a function of θ has the limiting variance
 * Σ (its derivative along d)². That is ∇ᵀ I⁻¹ ∇ inside the family, and the sandwich outside it. */
#ifndef BELIEF_LIMIT_H
#define BELIEF_LIMIT_H

#include "belief/family.h"

/* The step of a difference quotient, in deviations: far above rounding, and far below curvature. */
static const double NUDGE = 1e-3;

/* The law at θ*. That of a known noise is its truth. */
bool limit_law(const Noise *noise, Arena *arena, Law *law, Error *error);

/* The laws at fit(m ± step · d), for one direction d. */
typedef struct {
    Law up, down;
} Nudge;

bool limit_nudges(const Noise *noise, double step, Arena *arena, Nudge **nudges, int *count,
                  Error *error);

#endif
