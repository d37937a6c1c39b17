/* The first cut of each node. */
#ifndef SDDP_TRAIN_FLOOR_H
#define SDDP_TRAIN_FLOOR_H

#include "sddp/train/trainer.h"

/* For a slope a_n at each node, let m_n be the least of E[cost + γ a · x'] − a_n · x over its
 * states and controls. Then a_n · x plus the discounted sum of the m that follow is a lower bound.
 * The slopes are 0 if that makes it finite. Otherwise the model earns, and they come from means.h.
 *
 * The user's lower_bound replaces a flat floor if it is lower, which proves it, and serves if none
 * can be derived. Otherwise it is only checked, so that a wrong one cannot corrupt the cuts.
 * `has_floor` comes back false if there is neither. */
bool floor_derive(Trainer *trainer, bool *has_floor, Error *error);

#endif
