/* The steps of training that change the cuts. */
#ifndef SDDP_TRAIN_BACKWARD_H
#define SDDP_TRAIN_BACKWARD_H

#include "sddp/train/trainer.h"

/* Solves at a point and adds the cut, which counts as one iteration. */
bool cut_at(Trainer *trainer, Point *point, Error *error);

/* Cuts at the trial points, until none is left or the iterations have reached `pause`. */
bool backward_pass(Trainer *trainer, int pause, Error *error);

bool lift_is_due(const Trainer *trainer);
bool select_cuts(Trainer *trainer, Error *error);
bool lift_intercepts(Trainer *trainer, Error *error);

#endif
