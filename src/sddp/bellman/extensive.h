/* The textbook form of the stage LP, with a row for each scenario and cut, and for each scenario
 * and piece of the cost. Squares cannot be written out, so they keep their planes. */
#ifndef SDDP_BELLMAN_EXTENSIVE_H
#define SDDP_BELLMAN_EXTENSIVE_H

#include "sddp/bellman/master.h"

/* The most columns beside z that one row can hold. */
int extensive_widest_row(const Problem *problem);

bool extensive_write_term(Master *master, int term, Error *error);
void extensive_start_future(Master *master);

/* Writes the cuts that the LP lacks. */
bool extensive_write_cuts(Master *master, Error *error);

#endif
