/* One entry under `methods`. Each enum's first value is the default. */
#ifndef SOLVER_METHOD_H
#define SOLVER_METHOD_H

#include "scenario/forecast.h"

typedef enum { SOLVER_SDDP, SOLVER_EXACT } SolverKind;
typedef enum { TRAINING_FAST, TRAINING_PAPER } Training;
typedef enum { WARM_START_REPAIR, WARM_START_FILTER, WARM_START_NONE } WarmStart;
typedef enum { STAGE_MASTER, STAGE_EXTENSIVE, STAGE_GLPK } StageKind;

typedef struct {
    const char *name;
    SolverKind solver;
    BeliefKind belief;
    bool ignores_censoring;
    int scenarios;
    bool refines_scenarios;     /* `auto`: `scenarios` is then where they start */
    bool scenarios_are_default; /* the study file is silent on them */
    Sampling sampling;
    Training training;
    WarmStart warm_start;
    StageKind stage;
    double tolerance;
    bool follows_data; /* `tolerance: auto`: `tolerance` then serves if the data set none */
    int iterations;

    /* No study file sets these. */
    bool skips_sharpening;  /* only the value is wanted */
    bool skips_tests;       /* only rough cuts are wanted, and no bound on their gap */
    bool skips_certificate; /* so that the statistical test can be measured alone */
} Method;

/* As the study file spells them, indexed by the enums; each list ends with NULL. */
extern const char *const solver_names[], *const belief_names[], *const sampling_names[],
                                                                    *const training_names[],
                                                                        *const warm_start_names[],
                                                                            *const stage_names[];

#define METHOD_DEFAULTS                                                                            \
    ((Method){.name = "sddp",                                                                      \
              .scenarios = 100,                                                                    \
              .refines_scenarios = true,                                                           \
              .tolerance = 1e-4,                                                                   \
              .iterations = 10000})

/* Cuts from different samples reward the luckiest one, so their maximum bounds nothing. */
static inline bool method_gives_bound(const Method *method) {
    return method->sampling != SAMPLING_REDRAW;
}

static inline bool method_refines_scenarios(const Method *method) {
    return method->refines_scenarios && method->sampling == SAMPLING_STRATA;
}

/* The paper's algorithm treats the model as a whole. */
static inline bool method_splits_model(const Method *method) {
    return method->training == TRAINING_FAST;
}

#endif
