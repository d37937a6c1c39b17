/* Why a stage problem has no solution. Both functions write the LP to the stage's failure path, if
 * it has one, set the error and return false. The artificial box must be off. */
#ifndef SDDP_BELLMAN_EXPLAIN_H
#define SDDP_BELLMAN_EXPLAIN_H

#include "sddp/bellman/stage.h"

bool explain_infeasible(Stage *stage, Error *error);
bool explain_unbounded(Stage *stage, int variable, double direction, Error *error);

#endif
