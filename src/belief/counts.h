/* The Poisson and negative binomial laws. Both have P(k + 1)/P(k) = (a + bk)/(k + 1). */
#ifndef BELIEF_COUNTS_H
#define BELIEF_COUNTS_H

#include "belief/family.h"

/* Counts that are rarer than this, next to the likeliest one, are left out. */
#define NEGLIGIBLE_COUNT 1e-13

typedef struct {
    double a, b;
} CountRatio;

/* The counts that are not negligible, with weights in proportion to their chances. */
bool counts_unfold(const Noise *noise, CountRatio ratio, Arena *arena, Atoms *atoms, Error *error);

bool law_of_counts(const Noise *noise, CountRatio ratio, Arena *arena, Law *law, Error *error);

#endif
