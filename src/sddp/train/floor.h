/* The first cut of each node. */
#ifndef SDDP_TRAIN_FLOOR_H
#define SDDP_TRAIN_FLOOR_H

#include "sddp/train/trainer.h"

/* For a slope a, let m be the least of E[cost + γ a · x'] − a · x over all nodes, states and
 * controls. Then a · x + m W is a lower bound, where W is the node's remaining weight. The slope is
 * 0 if that makes m finite. Otherwise the model earns, and the slope comes from the problem of the
 * discounted means.
 *
 * The user's lower_bound replaces a flat floor if it is lower, which proves it, and serves if none
 * can be derived. Otherwise it is only checked, so that a wrong one cannot corrupt the cuts.
 * `has_floor` comes back false if there is neither. */
bool floor_derive(Trainer *trainer, bool *has_floor, Error *error);

#endif
