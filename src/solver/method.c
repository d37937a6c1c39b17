#include "solver/method.h"

const char *const solver_names[] = {[SOLVER_SDDP] = "sddp", [SOLVER_EXACT] = "exact", NULL};

const char *const belief_names[] = {[BELIEF_BAYES] = "bayes",
                                    [BELIEF_PLUG_IN] = "plug_in",
                                    [BELIEF_THOMPSON] = "thompson",
                                    [BELIEF_EMPIRICAL] = "empirical",
                                    NULL};

const char *const sampling_names[] = {[SAMPLING_STRATA] = "strata",
                                      [SAMPLING_IID] = "iid",
                                      [SAMPLING_REWEIGHT] = "reweight",
                                      [SAMPLING_REDRAW] = "redraw",
                                      NULL};

const char *const training_names[] = {[TRAINING_FAST] = "fast", [TRAINING_PAPER] = "paper", NULL};

const char *const warm_start_names[] = {[WARM_START_REPAIR] = "repair",
                                        [WARM_START_FILTER] = "filter",
                                        [WARM_START_NONE] = "none",
                                        NULL};

const char *const stage_names[] = {
    [STAGE_MASTER] = "master", [STAGE_EXTENSIVE] = "extensive", [STAGE_GLPK] = "glpk", NULL};
