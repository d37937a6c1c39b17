/* One noise with its belief, for tests of laws and learning. */
#ifndef TESTS_LEARNER_H
#define TESTS_LEARNER_H

#include "support.h"

typedef struct {
    Study *study;
    const Noise *noise;
    Belief *belief;
    Random random;
    Arena arena;
    Error error;
} Learner;

/* The noise is given in YAML, such as "{family: poisson, truth: {mean: 6}}". */
Learner *learner_create(const char *noise);
void learner_free(Learner *learner);

/* Both of these update the posterior. The second draws from the truth. */
void learner_observe(Learner *learner, const double *values, int count);
void learner_sample(Learner *learner, int count);

/* The predictive law, or the truth of a known noise. */
Law learner_law(Learner *learner);

#endif
