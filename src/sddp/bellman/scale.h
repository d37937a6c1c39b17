/* The typical sizes of a problem's variables and costs. Every tolerance is relative to them, and
 * they change with the units, so the answer does not depend on the units. */
#ifndef SDDP_BELLMAN_SCALE_H
#define SDDP_BELLMAN_SCALE_H

#include "sddp/bellman/problem.h"

/* Sets `scales`, which starts as zeros, and `cost_scale`. */
void scale_problem(Problem *problem);

/* The same for one half of a step with recourse. */
void scale_half(Problem *problem, const Problem *gauge, const Problem *before);

#endif
