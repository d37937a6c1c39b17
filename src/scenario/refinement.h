/* Adaptive quadrature over a partition. A slice's mean errs only where the integrand bends, so
 * those slices are split, and no others. */
#ifndef SCENARIO_REFINEMENT_H
#define SCENARIO_REFINEMENT_H

#include "scenario/partition.h"

/* The kernel's tables stay in the cache, and a solve takes a few times as long as at the start. */
enum { MOST_REFINED_SCENARIOS = 2048, MOST_LATIN_ROWS = 800 };

/* It refines if the error passes this share of the tolerance, and then aims well below, lest it
 * refine again. */
static const double SCENARIO_SHARE = 0.5, SCENARIO_AIM = 0.2;

typedef struct {
    /* Writes the function's value in each scenario. */
    bool (*evaluate)(void *context, const Scenarios *scenarios, double *values, Error *error);
    void *context;
} Integrand;

/* Measures the error of the partition's scenarios, and refines it once if that is not well within
 * the tolerance. The version tells whether it did: it does not go beyond MOST_REFINED_SCENARIOS.
 * The error of pairing several noises has a tolerance of its own. */
bool partition_refine(Partition *partition, Integrand integrand, double tolerance,
                      double pairing_tolerance, Error *error);

#endif
