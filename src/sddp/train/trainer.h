/* What the training of one part of a model keeps between its steps. */
#ifndef SDDP_TRAIN_TRAINER_H
#define SDDP_TRAIN_TRAINER_H

#include "sddp/bound/certificate.h"
#include "sddp/train/pace.h"

/* The stopping rule's, in their order. */
enum { TEST_VALUE, TEST_CONTROL, TEST_PROOF, TEST_RARE_PATHS, TEST_AGAIN };

#define UNKNOWN_GAP ((Estimate){INFINITY, INFINITY, INFINITY})

typedef struct {
    double last_work;         /* the walker's, when it must end */
    int began_at, compare_at; /* the iterations then, and from then to the next comparison */
    double position;          /* of the controls at the last one */
} Sharpening;

/* What starts afresh with each episode. */
typedef struct {
    int test;          /* the first that has not passed */
    Estimate gap;      /* by the last test that measured it */
    bool is_confirmed; /* that is from fresh ensembles, at the initial state alone */
    int idle_passes;   /* in a row that gained nothing */
    int certified_at;  /* the iterations when the certificate last ran, plus one */
    int refinements, refined_at;

    int paths;
    Moments path_gaps;  /* of the last few */
    double work_before; /* the walker's at the start */
    Sharpening sharpening;
    Pace pace;
    int selected;   /* the cuts after the last selection */
    int next_check; /* of the paper's algorithm */
} TrainingCourse;

typedef struct {
    PolicyGraph graph;
    Walker walker;
    const Method *method;
    Random random;

    TrainingCourse course;
    Progress progress;
    Particles trials; /* still to cut at; the last comes first */
    Certificate certificate;
    Findings findings; /* of the last certificate or ensemble */
    Particles sample;
} Trainer;

/* The trainer must be all zeros, and may not move. */
bool trainer_start(Trainer *trainer, Graph *layout, const SolverSetup *setup, Error *error);
void trainer_free(Trainer *trainer);

/* Takes up new scenarios, and leaves the cuts as they are. */
bool trainer_load(Trainer *trainer, Forecast *forecast, Error *error);

bool trainer_push(Trainer *trainer, const Point *trial, Error *error);
void trainer_pop(Trainer *trainer, Point *trial);

/* Whether the certificate can still prove something. */
bool trainer_may_certify(const Trainer *trainer);

/* Whether it has proved the value to within the tolerance. */
bool trainer_has_proof(const Trainer *trainer);

/* Leaves in `sample` about `most` points of the policy's occupancy for each node. */
bool trainer_sample_occupancy(Trainer *trainer, int most, Error *error);

static inline int trainer_iterations_left(const Trainer *trainer) {
    return trainer->method->iterations - trainer->progress.iterations;
}

static inline double trainer_value(const Trainer *trainer) {
    return policy_graph_value(&trainer->graph, &trainer->graph.initial);
}

static inline Reading trainer_reading(const Trainer *trainer) {
    return (Reading){trainer->walker.work, trainer_value(trainer)};
}

#endif
