/* What happens in one step, and the vector of laws that it follows. */
#ifndef SCENARIO_REALISATION_H
#define SCENARIO_REALISATION_H

#include "base/limits.h"
#include "belief/joint_law.h"
#include "model/model.h"

typedef struct {
    double noise[MAX_NOISES]; /* of the step's noises, and the transition if that is learned */
    int next_regime;
} Realisation;

/* Fills in the laws that follow from others: the later components of joint noises, and sums.
 * `shapes` may be NULL if there are no sums. */
bool laws_complete(Law *laws, const NoiseShape *shapes, int count, Arena *arena, Error *error);

/* With a stride of 1, each noise has a stream of its own, and the regime's follows them. With 0,
 * all share one. The laws need not be complete. */
void realisation_draw(const Model *model, int situation, const Law *laws, Random *streams,
                      int stride, Realisation *seen);

#endif
