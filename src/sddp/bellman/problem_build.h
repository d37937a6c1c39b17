/* A Problem from a part of a model and the scenarios of its noises. */
#ifndef SDDP_BELLMAN_PROBLEM_BUILD_H
#define SDDP_BELLMAN_PROBLEM_BUILD_H

#include "sddp/bellman/problem.h"

/* It keeps a copy of the scenarios. */
Problem *problem_create(const Part *part, const Scenarios *scenarios, Error *error);

/* What a piecewise-linear problem looks like from afar: every constant and every finite limit is 0.
 * Its value at a direction is the original's slope at infinity. */
Problem *problem_create_recession(const Problem *original, Error *error);

void problem_free(Problem *problem);

#endif
