/* A Problem from a part of a model and the scenarios of its noises. */
#ifndef SDDP_BELLMAN_PROBLEM_BUILD_H
#define SDDP_BELLMAN_PROBLEM_BUILD_H

#include "belief/forecast.h"
#include "sddp/bellman/problem.h"

Problem *problem_create(const Part *part, const Forecast *forecast, Error *error);
void problem_free(Problem *problem);

#endif
