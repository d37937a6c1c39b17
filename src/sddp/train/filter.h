/* The paper's warm start. */
#ifndef SDDP_TRAIN_FILTER_H
#define SDDP_TRAIN_FILTER_H

#include "sddp/bellman/policy_graph.h"

/* Keeps the cuts that are sub-solutions on their own (4.13). A cut can be one only at a node that
 * leads to itself alone; any other node keeps just its floor. */
bool filter_cuts(PolicyGraph *graph, Error *error);

#endif
