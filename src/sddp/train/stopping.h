/* When training may stop, and where it cuts until then. */
#ifndef SDDP_TRAIN_STOPPING_H
#define SDDP_TRAIN_STOPPING_H

#include "sddp/train/trainer.h"

/* Puts the policy through a row of ever dearer tests, from the one that it failed last. A test that
 * fails leaves trial points where it found the gap. Training has converged once the last has
 * passed. It also ends when the iterations have run out, or when the gap no longer closes. */
bool stopping_rule(Trainer *trainer, Error *error);

#endif
