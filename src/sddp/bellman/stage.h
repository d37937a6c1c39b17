/* What one step of the Bellman equation reads: a node's problem, and the cuts of the nodes after
 * it.
 */
#ifndef SDDP_BELLMAN_STAGE_H
#define SDDP_BELLMAN_STAGE_H

#include "sddp/bellman/problem.h"
#include "sddp/value/cuts.h"
#include "solver/method.h"

typedef struct {
    const Cuts *cuts;
    double probability;
} Successor;

typedef struct {
    const Problem *problem;
    int successor_count;
    const Successor *successors;
    StageKind kind;
} Stage;

/* It changes whenever the version of a successor's cuts does. */
static inline unsigned long stage_version(const Stage *stage) {
    unsigned long sum = 0;
    for (int m = 0; m < stage->successor_count; m++)
        sum += stage->successors[m].cuts->version;
    return sum;
}

#endif
