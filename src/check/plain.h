/* Observations that are censored or have a factor or a lag, as plain draws of one law, which the
 * tests can take.
 *
 * Given θ, a value's chance of being passed is uniform. For a count or a censored value only a
 * range of that chance is known, and it is drawn from there. The plain value is the one with that
 * chance under no factor. θ is one draw from the posterior, so that under a right model the plain
 * values are like data that hide nothing. Under a lag, they are what θ leaves unexplained. */
#ifndef CHECK_PLAIN_H
#define CHECK_PLAIN_H

#include "belief/sighting.h"

/* Stays where it is, once it has started. */
typedef struct {
    const Belief *belief;
    Random random;
    struct DrawnLaw *laws; /* for each noise */
    Arena *arena;
} Plain;

bool plain_start(Plain *plain, const Belief *belief, Arena *arena, Error *error);

/* Of a noise that is learned or has a lag. It is NaN if the last value is needed, and missing. */
bool plain_value(Plain *plain, int noise, const Sighting *sighting, int name, double *value,
                 Error *error);

#endif
