/* A model as SDDP holds it: a trainer for each independent part. */
#ifndef SDDP_PARTS_H
#define SDDP_PARTS_H

#include "sddp/train/trainer.h"

typedef struct {
    SolverSetup setup;
    double allowed; /* the gap, for all the parts together */

    int count;
    Trainer *trainers;
    Arena arena;
} Sddp;

#endif
