/* Noises that enter only through one linear combination act as one noise, as pooled demands do. */
#ifndef MODEL_POOLING_H
#define MODEL_POOLING_H

#include "model/model.h"

/* The noise adds factor · (ξ − E ξ) to its lead. Each noise that is pooled with no earlier one is
 * its own lead. */
typedef struct {
    int lead;          /* a place in the list of noises */
    bool is_component; /* of the joint noise that its lead begins. Those pool with nothing */
    double factor;
} Pool;

/* What is affine in the noise at the top of the cost counts only by its mean, and so pools with
 * anything. `noises` are the model's indices of those that appear. */
bool pools_find(const Function *cost, const Function *const *dynamics, int states,
                const NoiseShape *shapes, const int *noises, int count, Pool *pools, Error *error);

#endif
