/* The cuts that an episode starts from. */
#ifndef SDDP_TRAIN_WARM_START_H
#define SDDP_TRAIN_WARM_START_H

#include "sddp/train/trainer.h"

/* Makes the cuts valid for the problem just loaded. `has_floor` comes back false if the cost has no
 * lower bound of its own, and the model gives none that this part can use. */
bool warm_start(Trainer *trainer, bool *has_floor, Error *error);

/* The same within an episode, where the cuts are repaired whatever the method. */
bool warm_restart(Trainer *trainer, Error *error);

#endif
