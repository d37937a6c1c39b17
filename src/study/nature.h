/* A study's truth at work. Its steps are a pure function of its key, so that all methods meet the
 * same ones. */
#ifndef STUDY_NATURE_H
#define STUDY_NATURE_H

#include "belief/sighting.h"
#include "scenario/realisation.h"
#include "study/study.h"

typedef struct {
    const Model *model;
    Law *truths;
    Random *streams;             /* one for each noise, and one for the regime */
    int situation;               /* of the next step */
    double state[MAX_DIMENSION]; /* only the noises' last values are kept up */
} Nature;

bool nature_start(Nature *nature, const Study *study, RandomKey key, Arena *arena, Error *error);

/* Draws a step, and moves on. After the horizon's last step, it starts again. */
void nature_step(Nature *nature, Realisation *seen, Sighting *sighting);

/* Goes back to so many steps before the first period, in the initial regime. */
void nature_rewind(Nature *nature, int steps);

#endif
