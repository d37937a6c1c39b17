/* When training may stop. */
#ifndef SDDP_TRAIN_STOPPING_H
#define SDDP_TRAIN_STOPPING_H

#include "sddp/train/trainer.h"

/* After a forward pass. Training has converged if the gap's 95% interval lies within the budget and
 * a long path agrees, and is finished then or at the limit on iterations. */
bool stopping_rule(Trainer *trainer, Error *error);

#endif
