/* `scenarios: auto`, within an episode. */
#ifndef SDDP_TRAIN_REFINE_H
#define SDDP_TRAIN_REFINE_H

#include "sddp/train/trainer.h"

/* Whether a long training should measure the scenarios' error, though its gap is still open. */
bool refine_is_due(const Trainer *trainer);

/* Refines the scenarios where the policy feels their error, and then repairs the cuts. */
bool refine_scenarios(Trainer *trainer, bool *changed, Error *error);

#endif
