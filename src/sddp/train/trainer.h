/* The solver of one part of a model: its cuts, which last from episode to episode, and the problem
 * of the episode at hand. */
#ifndef SDDP_TRAIN_TRAINER_H
#define SDDP_TRAIN_TRAINER_H

#include "sddp/bellman/stage.h"
#include "solver/solver.h"

/* An interval of a scalar state that some policy never leaves, and on which V − V̲ ≤ gap. */
typedef struct {
    Interval states;
    double gap;
} Haven;

typedef struct {
    const Part *part;
    const SolverSetup *setup;
    bool is_whole_model;
    double tolerance; /* the method's, except while sharpening */
    Random random;
    Cuts cuts;
    bool floor_is_assumed; /* it is the user's lower_bound, and nothing proves it */
    Doubles visited;       /* the latest states that walks have met */
    size_t oldest_visit;

    Problem *problem;
    Stage *stage;
    double initial[MAX_DIMENSION], current[MAX_DIMENSION];
    Doubles trials; /* the states still to cut at; the last comes first */
    Haven haven;
    int last_lift;  /* the iteration */
    Estimate gap;   /* of the last check that ran to its end */
    int next_check; /* the paper's training checks at this iteration */
    Progress progress;
} Trainer;

void trainer_start(Trainer *trainer, const Part *part, const SolverSetup *setup);
void trainer_free(Trainer *trainer);

/* Takes up new scenarios, and leaves the cuts as they are. */
bool trainer_load(Trainer *trainer, const Forecast *forecast, Error *error);

/* The gap in the value at which training stops, and its share for one step. */
double trainer_budget(const Trainer *trainer);
double trainer_step_budget(const Trainer *trainer);

typedef enum {
    EFFORT_LEARN, /* enough to gain most of what the state has to offer */
    EFFORT_ACT,   /* enough for a control that is as good as the cuts */
} Effort;

/* Solves the stage problem at a state, and gives the Bellman residual Q(x, u) − V̲(x) there. */
bool trainer_solve(Trainer *trainer, const double *state, Effort effort, StageAnswer *answer,
                   double *residual, Error *error);

/* Solves at a state and adds the cut, which counts as one iteration. */
bool trainer_cut(Trainer *trainer, const double *state, StageAnswer *answer, Error *error);

/* Moves z on to the next state of a scenario drawn by its weight. */
bool trainer_step(Trainer *trainer, double *z, Error *error);

/* A way to train. `begin` follows the warm start, and each `iterate` computes one cut. Either one
 * may finish the episode. */
typedef struct {
    bool (*begin)(Trainer *trainer, Error *error);
    bool (*iterate)(Trainer *trainer, Error *error);
} TrainingMethod;

extern const TrainingMethod training_fast, training_paper;

#endif
