/* When training may stop. */
#ifndef SDDP_TRAIN_STOPPING_H
#define SDDP_TRAIN_STOPPING_H

#include "sddp/train/trainer.h"

typedef enum {
    VERDICT_CUT,        /* at the trial points */
    VERDICT_LOOK_AGAIN, /* the phase or the scenarios have changed */
    VERDICT_STOP,
} Verdict;

/* After a forward pass. A gap within the budget moves the trainer on to its next phase, and it has
 * converged when the last has passed: then no cut has changed since the policy was tested. It also
 * stops when the iterations have run out, or when the gap no longer closes. */
bool stopping_rule(Trainer *trainer, Verdict *verdict, Error *error);

#endif
