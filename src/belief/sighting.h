/* What one step shows a learner, whether it is simulated or a row of a table. */
#ifndef BELIEF_SIGHTING_H
#define BELIEF_SIGHTING_H

#include "belief/belief.h"
#include "model/model.h"

typedef struct {
    const Step *step;                /* of its period and regime */
    double values[MAX_DIMENSION];    /* by the model's noise names; NaN where one is missing */
    double lasts[MAX_DIMENSION];     /* those of the step before, likewise */
    bool is_censored[MAX_DIMENSION]; /* the noise is only known to have reached its value */
    int from_row, to_regime;         /* a transition; its row is −1 if none was seen */
} Sighting;

/* Writes the values that are not missing into the states that hold last values. */
void sighting_remember(const Sighting *sighting, const Model *model, double *state);

/* Lowers to its ceiling each value that reaches it, given the step's states and controls. */
void sighting_censor(Sighting *sighting, const Model *model, const Noise *noises, const double *z);

/* Takes the censored values for exact ones. */
void sighting_ignore_censoring(Sighting *sighting, const Model *model, const Noise *noises);

/* The values must be possible. A joint noise learns only from whole rows, and one with a lag only
 * if it has its last values too. */
bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error);

#endif
