/* Whether the prior keeps the posterior from the data: by its ranges, or by its weight. */
#ifndef CHECK_PRIOR_H
#define CHECK_PRIOR_H

#include "check/free_fit.h"

void check_prior(const Sample *sample, const FreeFit *fits, Warnings *warnings);

#endif
