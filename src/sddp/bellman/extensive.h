/* The textbook form of the stage LP, with a row for each scenario and cut, and for each scenario
 * and piece of the cost. Squares cannot be written out, so they keep their planes. */
#ifndef SDDP_BELLMAN_EXTENSIVE_H
#define SDDP_BELLMAN_EXTENSIVE_H

#include "sddp/bellman/future.h"
#include "sddp/bellman/stage_lp.h"

/* The most columns beside z that one row can hold. */
int extensive_widest_row(const Problem *problem);

bool extensive_write_term(StageLp *stage_lp, int term, Error *error);

/* Adds a column θ_mj for each branch and scenario. They must come straight after z. */
void extensive_start_future(StageLp *stage_lp, const Future *future);

/* Writes the cuts that the LP lacks. `written` counts those that it has, for each branch. */
bool extensive_write_cuts(StageLp *stage_lp, const Future *future, int *written, Error *error);

#endif
