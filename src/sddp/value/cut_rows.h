/* One node's cuts as rows of a CutTable. */
#ifndef SDDP_VALUE_CUT_ROWS_H
#define SDDP_VALUE_CUT_ROWS_H

#include "model/part.h"
#include "sddp/value/cuts.h"
#include "solver/cut_table.h"

bool cuts_save(const Cuts *cuts, const Part *part, int node, Doubles *table, Error *error);

/* Takes the part's own rows, and its share of any other row of the node that slopes in its states.
 */
bool cuts_restore(Cuts *cuts, const Part *part, int node, CutTable table, Error *error);

#endif
