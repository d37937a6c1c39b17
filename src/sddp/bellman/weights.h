/* How much each outcome of a step counts. Every mean and every draw of the solver asks here, and
 * nothing else reads the scenarios' chances. The weights are those chances: the solver minimises an
 * expectation. */
#ifndef SDDP_BELLMAN_WEIGHTS_H
#define SDDP_BELLMAN_WEIGHTS_H

#include "base/random.h"
#include "sddp/bellman/problem.h"

/* One a scenario. They sum to one. */
static inline const double *weights_of(const Problem *problem) {
    return problem->scenarios.weights;
}

static inline double weights_mean(const Problem *problem, const double *values) {
    return long_dot(values, weights_of(problem), problem->scenarios.count);
}

static inline int weights_draw(const Problem *problem, Random *random) {
    int count = problem->scenarios.count;
    return count > 1 ? random_choice(random, weights_of(problem), count) : 0;
}

#endif
