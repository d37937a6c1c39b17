/* The limiting variance σ² for the noises whose observations are not plain draws from one law.
 *
 * By Bernstein and von Mises, it is n times the posterior variance of the value, for large n. So a
 * belief watches a long run of the optimal policy, under that policy's own ceilings. */
#ifndef STUDY_INFORMATION_H
#define STUDY_INFORMATION_H

#include "agent/agent.h"
#include "study/study.h"

static inline bool information_needs_simulation(const Noise *noise) {
    return noise->prior && (noise->has_ceiling || noise->factor > 0 || noise->family->has_lag);
}

/* Adds those noises' share. The agent has just solved for `laws`, which hold their truths. */
bool information_add_variance(const Study *study, Agent *optimum, const Law *laws, double *variance,
                              Error *error);

#endif
