/* The training loop of one part of a model. */
#ifndef SDDP_TRAIN_TRAIN_H
#define SDDP_TRAIN_TRAIN_H

#include "sddp/train/trainer.h"

/* After the warm start. The cuts may pass the stopping rule as they are. */
bool train_begin(Trainer *trainer, Error *error);

/* Goes on to the end of the pass at hand, but for at most this many iterations, each of which
 * computes one cut. */
bool train(Trainer *trainer, int most, Error *error);

#endif
