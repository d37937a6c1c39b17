/* What one group's data say of their family, with no prior in the way. */
#ifndef CHECK_FREE_FIT_H
#define CHECK_FREE_FIT_H

#include "check/sample.h"

typedef struct {
    const Group *group;
    const Noise *learned; /* that leads the group's noise; NULL if there is nothing to check */
    const Posterior *posterior;
    int component;

    Noise alone; /* that component, as a noise of its own with a vague prior */
    Evidence evidence;
    double *theta; /* the likeliest */
} FreeFit;

/* One for each group. A known noise has none to check, and neither has a list of rows. */
bool free_fits(const Sample *sample, const Belief *belief, Arena *arena, FreeFit **fits,
               Error *error);

/* The same groups under another family, which must be able to give their values. */
bool free_fits_as(const Family *family, const Sample *sample, const FreeFit *fits, Arena *arena,
                  FreeFit **others, Error *error);

#endif
