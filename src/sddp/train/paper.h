/* The paper's own training: its Algorithm 2. */
#ifndef SDDP_TRAIN_PAPER_H
#define SDDP_TRAIN_PAPER_H

#include "sddp/train/trainer.h"

/* One chain of trial states, with one cut at each. It starts at the current state, and again
 * whenever the horizon has ended. Only the stopping rule is eboc's. */
bool paper_begin(Trainer *trainer, Error *error);
bool paper_iterate(Trainer *trainer, Error *error);

#endif
