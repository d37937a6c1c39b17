/* What one step shows a learner, whether it is simulated or a row of a table. */
#ifndef BELIEF_SIGHTING_H
#define BELIEF_SIGHTING_H

#include "belief/belief.h"
#include "model/model.h"

typedef struct {
    int situation;
    double values[MAX_DIMENSION]; /* by the model's noise names; NaN where one is missing */
    int from_regime, to_regime;   /* a transition; the first is −1 if none was seen */
} Sighting;

/* The values must be possible. A joint noise learns only from whole rows. */
bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error);

#endif
