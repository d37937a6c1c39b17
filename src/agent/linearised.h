/* The posterior as the value sees it: through the value's linearisation g · θ at the centre.
 *
 * A θ holds the parameters of all the learned noises, one after another. A gamma's shape and scale
 * lie along a hyperbola, so it is averaged and linearised in their logarithms. */
#ifndef AGENT_LINEARISED_H
#define AGENT_LINEARISED_H

#include "belief/belief.h"

typedef struct {
    const Belief *belief;
    RandomKey key;
    int draws;
    int first[MAX_NOISES + 1];   /* of each noise's parameters; the last is their number */
    double *centre, *deviations; /* of θ over the posterior */
    double *gradient;            /* the caller's to fill in */
} Linearised;

/* Finds the centre and the deviations. */
bool linearised_start(Linearised *line, const Belief *belief, RandomKey key, int draws,
                      Arena *arena, Error *error);

/* Of g · θ over the posterior. */
double linearised_deviation(const Linearised *line);

/* The θ at the two ends of a 95% interval, and the deviation. `unfounded` is a noise whose rows are
 * too few for the interval to mean anything, or NULL. */
typedef struct {
    double sd, *thetas[2];
    const Noise *unfounded;

    /* The high end lies at least this far above the centre's value. That is 0 unless the chances of
     * listed values are learned. The best policy jumps with those, so the value falls short of its
     * tangent at most θ, and only the tangent's quantile is safe. */
    double least_rise;
} Ends;

bool linearised_ends(const Linearised *line, Arena *arena, Ends *ends, Error *error);

#endif
