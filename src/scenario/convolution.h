/* The law of a sum of independent noises. */
#ifndef SCENARIO_CONVOLUTION_H
#define SCENARIO_CONVOLUTION_H

#include "belief/law.h"

/* Turns the law of S into that of S + factor · ξ, as atoms. Where the exact atoms would be too
 * many, neighbours are merged into their mean, and `is_exact` is set to false. */
bool law_convolve(Law *sum, const Law *addend, double factor, Arena *arena, bool *is_exact,
                  Error *error);

#endif
