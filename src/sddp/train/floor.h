/* The first cut of each node. */
#ifndef SDDP_TRAIN_FLOOR_H
#define SDDP_TRAIN_FLOOR_H

#include "sddp/train/trainer.h"

/* The floor is the least expected cost of one step, times the node's remaining weight. The user's
 * lower_bound replaces it if it is lower, which proves it, or if there is no such least cost. A
 * higher one is only checked, so that a wrong one cannot corrupt the cuts.
 *
 * `has_floor` comes back false if there is neither. */
bool floor_derive(Trainer *trainer, bool *has_floor, Error *error);

#endif
