/* The training loop of one part of a model. */
#ifndef SDDP_TRAIN_TRAIN_H
#define SDDP_TRAIN_TRAIN_H

#include "sddp/train/trainer.h"

/* After the warm start: forgets what the episode before was doing. */
void train_begin(Trainer *trainer);

/* Trains until the stopping rule says so, or pauses once the iterations have reached `pause`. An
 * iteration computes one cut. */
bool train(Trainer *trainer, int pause, Error *error);

#endif
