/* The least-squares fit of a·N^b to the mean gap of episodes N = 1, 2, …, on the original scale.
 * If the episodes grow, their observations n take the place of N. */
#ifndef STUDY_RATE_H
#define STUDY_RATE_H

#include "base/arena.h"
#include "base/estimate.h"

/* The episodes of a replication are correlated, so b's interval resamples whole replications. Past
 * RATE_GROUPS of them it resamples groups of them, which keeps the memory flat. */
enum { RATE_GROUPS = 256 };

typedef struct {
    int episodes, groups, count;
    Moments *moments;   /* of each episode */
    double *group_sums; /* groups × episodes */
    double *scratch;

    double *mean_gap, *standard_error;
    double a, b, b_low, b_high;
} Rate;

/* The caller checks the arena. */
void rate_start(Rate *rate, int replications, int episodes, Arena *arena);
void rate_add(Rate *rate, const double *gaps);

/* `observations` has n for each episode, or is NULL for a fit against N. */
void rate_finish(Rate *rate, const int64_t *observations, uint64_t seed);

#endif
