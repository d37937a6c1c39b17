/* The Poisson and negative binomial laws. Both have P(k + 1)/P(k) = (a + bk)/(k + 1). */
#ifndef BELIEF_COUNTS_H
#define BELIEF_COUNTS_H

#include "belief/grid.h"

typedef struct {
    double a, b;
} CountRatio;

bool law_of_counts(const Noise *noise, CountRatio ratio, Arena *arena, Law *law, Error *error);

/* The mixture over a numerical posterior, under the noise's factor. */
bool counts_predict(const Noise *noise, const Grid *grid,
                    CountRatio (*ratio_at)(const double *theta, double factor), Arena *arena,
                    Law *law, Error *error);

#endif
