/* Whether any law of the family could have given the data: their dispersion, and their shape. */
#ifndef CHECK_FIT_H
#define CHECK_FIT_H

#include "check/free_fit.h"

bool check_fit(const Sample *sample, const FreeFit *fits, Warnings *warnings, Error *error);

#endif
