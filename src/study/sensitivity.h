/* How the optimal value responds to the laws of the noise. */
#ifndef STUDY_SENSITIVITY_H
#define STUDY_SENSITIVITY_H

#include "agent/agent.h"
#include "study/study.h"

typedef struct {
    double sigma;          /* the limiting deviation of √n (V_N − V*) */
    double scenario_error; /* what four times the scenarios would add to the value */
} Sensitivity;

/* `optimum` has solved for `laws` under `setup`. */
bool sensitivity_measure(const Study *study, const SolverSetup *setup, Agent *optimum,
                         const Law *laws, Sensitivity *sensitivity, Error *error);

#endif
