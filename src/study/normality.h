/* How near the standardised errors of the last episode are to the standard normal law. */
#ifndef STUDY_NORMALITY_H
#define STUDY_NORMALITY_H

#include "base/arena.h"

/* Bins of width 1/4, from −5 to 5. */
enum { HISTOGRAM_BINS = 40 };

typedef struct {
    int count;
    double *empirical, *theoretical; /* one for each replication; NaN past `count` */
    double edges[HISTOGRAM_BINS + 1], density[HISTOGRAM_BINS];
    double mean, sd, skewness;
    double ks_p; /* of the Kolmogorov–Smirnov test */
} Normality;

/* The caller checks the arena. */
void normality_start(Normality *normality, int replications, Arena *arena);

/* What is not finite is left out. */
void normality_add(Normality *normality, double standardised_error);
void normality_finish(Normality *normality);

#endif
