/* A finite set of joint values of the noises, which stands for their laws. */
#ifndef SCENARIO_SCENARIOS_H
#define SCENARIO_SCENARIOS_H

#include "model/part.h"

/* The noises that one part of a model feels. */
typedef struct {
    int count;
    const int *indices;
    const Pool *pools; /* NULL if each stands alone */
} NoiseSet;

static inline NoiseSet part_noises(const Part *part) {
    return (NoiseSet){part->noises, part->noise_indices, part->pools};
}

typedef struct {
    int count;
    const double *weights;
    const double **columns; /* the values of each noise of the model; NULL if not asked for */
    bool is_exact;          /* they are the laws themselves */
} Scenarios;

#endif
