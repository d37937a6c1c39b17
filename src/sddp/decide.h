/* The trained policy, asked about the model's whole vectors. These are the Solver's functions, for
 * an Sddp. */
#ifndef SDDP_DECIDE_H
#define SDDP_DECIDE_H

#include "sddp/parts.h"

void decide_values(void *solver, const int *situations, const double *states, int count,
                   double *values);
bool decide_slopes(void *solver, int situation, const double *state, double *slopes, Error *error);
bool decide_step_loss(void *solver, int situation, const double *z, const double *noise,
                      double *loss, Error *error);
bool decide_act(void *solver, int situation, double *z, Progress *progress, Error *error);
bool decide_react(void *solver, int situation, double *z, const double *noise, Progress *progress,
                  Error *error);
bool decide_step(void *solver, int situation, double *z, const double *noise, Error *error);

/* The state after the noise, and its node, for a part that has recourse. */
bool pass_noise(const PolicyGraph *graph, int situation, const double *z, const double *noise,
                Point *point, Error *error);

#endif
