/* Refines the problem itself, within an episode. After a change, the cuts are repaired for it. */
#ifndef SDDP_TRAIN_REFINE_H
#define SDDP_TRAIN_REFINE_H

#include "sddp/train/trainer.h"

/* A value may be so far below the typical costs that the LP's tolerance exceeds its own, and could
 * even make a cut invalid. Rational arithmetic then takes over. */
bool refine_arithmetic(Trainer *trainer, bool *changed, Error *error);

/* `scenarios: auto`: refines the scenarios where the policy feels their error. */
bool refine_scenarios(Trainer *trainer, bool *changed, Error *error);

#endif
