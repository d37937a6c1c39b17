/* One model's stage problem on made-up cuts, with a workspace for each kind of stage. */
#ifndef TESTS_STAGE_RIG_H
#define TESTS_STAGE_RIG_H

#include "model_writer.h"
#include "sddp/bellman/bellman.h"

enum { KINDS = STAGE_GLPK + 1, MOST_SIZE = 32 };

typedef struct {
    Study *study;
    Arena arena;
    Forecast *forecast;
    Problem *problem;
    Cuts cuts;
    Successor itself;
    Workspace workspaces[KINDS];
    int seed;
    Random random;
    Error error;
} StageRig;

/* Starts the random stream, for the caller to draw a model from. */
void stage_rig_seed(StageRig *rig, int seed);

/* It owns the study, and may not move. The cuts start as a floor of this height. */
void stage_rig_start(StageRig *rig, Study *study, double floor_value);
void stage_rig_free(StageRig *rig);

Stage stage_rig_stage(const StageRig *rig, int kind);

/* The answer lasts until the next solve of that kind. */
Answer stage_rig_solve(StageRig *rig, int kind, Query query);

#endif
