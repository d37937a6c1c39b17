/* Extra cuts where they decide the controls at the starts.
 *
 * Near the optimum the value is flat in the control, so a value within the tolerance does not yet
 * fix the control. It depends on V̲'s slopes at the next states, those on the controls there, and so
 * on, with less weight at each step. So this cuts along short paths, at a far finer tolerance. */
#ifndef SDDP_TRAIN_SHARPEN_H
#define SDDP_TRAIN_SHARPEN_H

#include "sddp/train/trainer.h"

bool sharpening_is_needed(const Trainer *trainer);

/* Drops the cuts that are highest at no trial point and no visited state. A policy that is saved
 * and sharpened day after day would otherwise only grow. */
bool sharpening_begin(Trainer *trainer, Error *error);

/* Pushes the trial points of the next path that needs any. It pushes none once the controls stand
 * still, or many paths in a row need none, or the cuts for sharpening are spent. */
bool sharpening_pass(Trainer *trainer, Error *error);

void sharpening_end(Trainer *trainer);

#endif
