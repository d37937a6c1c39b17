/* What one step shows a learner, whether it is simulated or a row of a table. */
#ifndef BELIEF_SIGHTING_H
#define BELIEF_SIGHTING_H

#include "belief/belief.h"
#include "model/model.h"

typedef struct {
    int situation;
    double values[MAX_DIMENSION];    /* by the model's noise names; NaN where one is missing */
    bool is_censored[MAX_DIMENSION]; /* the noise is only known to have reached its value */
    int from_regime, to_regime;      /* a transition; the first is −1 if none was seen */
} Sighting;

/* Lowers to its ceiling each value that reaches it, given the step's states and controls. */
void sighting_censor(Sighting *sighting, const Model *model, const Noise *noises, const double *z);

/* Takes the censored values for exact ones. */
void sighting_ignore_censoring(Sighting *sighting, const Model *model, const Noise *noises);

/* The values must be possible. A joint noise learns only from whole rows. */
bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error);

#endif
