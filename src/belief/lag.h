/* A noise that depends on its last value x: ξ = a + b·x + ε if it is normal, and ξ = e^ε (a + b·x)
 * with a, b ≥ 0 if it is lognormal. ε is normal about 0.
 *
 * Either way ξ = A + B·x, where A and B are noise that does not depend on the past. So k such
 * components have a joint law of 2k: every A, and then every B. θ is every a, every b, and then the
 * covariance of ε by rows. */
#ifndef BELIEF_LAG_H
#define BELIEF_LAG_H

#include "belief/lag_posterior.h"

/* Their prior is always vague. */
extern const Family family_lagged_normal, family_lagged_lognormal;

/* The law of ξ given its last value, from that of its A. */
bool lag_law_given(const Law *law, double last, Arena *arena, Law *given, Error *error);

/* A value with the last one's effect taken out: a plain normal or lognormal draw, if θ is right. */
double lag_remove(const Noise *noise, const double *theta, int component, double value,
                  double last);

#endif
