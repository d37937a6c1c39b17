/* The steps of training that change the cuts. */
#ifndef SDDP_TRAIN_BACKWARD_H
#define SDDP_TRAIN_BACKWARD_H

#include "sddp/train/trainer.h"

/* Cuts at the trial points, until none is left or the iterations have reached `pause`. */
bool backward_pass(Trainer *trainer, int pause, Error *error);

bool lift_is_due(const Trainer *trainer);

/* With one state it drops only what is highest nowhere. With more, it drops what serves no visited
 * state, but only in the first phase: V̲ must not fall once its tests have begun. */
bool select_cuts(Trainer *trainer, Error *error);
bool lift_intercepts(Trainer *trainer, Error *error);

#endif
