/* Extra cuts where they decide the control at the current state. */
#ifndef SDDP_TRAIN_SHARPEN_H
#define SDDP_TRAIN_SHARPEN_H

#include "sddp/train/trainer.h"

/* Computes up to `iterations` more cuts, within the method's own limit. */
bool sharpen(Trainer *trainer, int iterations, Error *error);

#endif
