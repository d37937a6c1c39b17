/* A noise that forgets: an observation of the age a weighs 2^(−a/half-life) in the likelihood.
 *
 * `memory: auto` lets each half-life forecast every observation from those before it, by their
 * weighted mean. It takes the one whose errors have the best normal likelihood. */
#ifndef BELIEF_MEMORY_H
#define BELIEF_MEMORY_H

#include "belief/family.h"

/* The entries of an observation that is kept. */
enum { KEPT_STEP, KEPT_FACTOR, KEPT_IS_CENSORED, KEPT_VALUES };

static inline int memory_width(const Noise *noise) {
    return KEPT_VALUES + noise_dimension(noise);
}

/* Takes the kept observations of each period or regime that the noise is learned in. The half-life
 * is infinite if it is best to forget nothing. */
double memory_choose(const Noise *noise, const Doubles *const *groups, int count);

#endif
