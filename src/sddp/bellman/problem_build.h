/* A Problem from a part of a model and the scenarios of its noises. */
#ifndef SDDP_BELLMAN_PROBLEM_BUILD_H
#define SDDP_BELLMAN_PROBLEM_BUILD_H

#include "belief/law.h"
#include "sddp/bellman/problem.h"

/* It keeps a copy of the scenarios. */
Problem *problem_create(const Part *part, const Scenarios *scenarios, Error *error);

/* The halves of a step with recourse take their typical sizes from the whole, which serves for
 * nothing else. `before` is NULL for the first half. */
Problem *problem_create_gauge(const Part *whole, const Law *laws, Error *error);
Problem *problem_create_half(const Part *part, const Scenarios *scenarios, const Problem *gauge,
                             const Problem *before, Error *error);

/* The same part and typical sizes, under other scenarios. */
Problem *problem_create_like(const Problem *original, const Scenarios *scenarios, Error *error);

/* What a piecewise-linear problem looks like from afar: every constant and every finite limit is 0.
 * Its value at a direction is the original's slope at infinity. */
Problem *problem_create_recession(const Problem *original, Error *error);

void problem_free(Problem *problem);

#endif
