/* The textbook form of the stage LP, with a row for each scenario and cut, and for each scenario
 * and piece of the cost. Squares cannot be written out, so they keep their planes. */
#ifndef SDDP_BELLMAN_EXTENSIVE_H
#define SDDP_BELLMAN_EXTENSIVE_H

#include "lp/lp.h"
#include "sddp/bellman/stage.h"

/* The caller checks the arena. */
void extensive_write_term(Lp *lp, const CostTerm *term, Arena *arena);

/* Adds a column θ_mj for each successor and scenario. They must come straight after z. */
void extensive_start_future(Lp *lp, const Stage *stage);

/* Writes the cuts that the LP lacks. `written` counts those that it has, for each successor. */
bool extensive_write_cuts(Lp *lp, const Stage *stage, int *written, Error *error);

/* The owner of a successor's rows, whose index is that of their cut. */
static inline int extensive_owner(int successor) {
    return NO_OWNER - 1 - successor;
}

#endif
