/* A random Latin pairing of M slices leaves chance correlations of about 1/√M between noises that
 * are independent, and whatever couples those noises feels them in first order. */
#ifndef SCENARIO_PAIRING_H
#define SCENARIO_PAIRING_H

#include "base/arena.h"

/* Reorders the values within each of `count` columns so that the columns are nearly uncorrelated.
 * It does nothing unless they are clearly longer than they are many. The caller checks the arena.
 */
void pairing_decorrelate(double *const *columns, int count, int length, Arena *arena);

#endif
