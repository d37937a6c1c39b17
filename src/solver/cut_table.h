/* Cuts as a table of numbers, to be saved, sent, or handed to another solver.
 *
 * A row holds the cut's owner, its intercept, and a slope for every state of the model. The owner
 * is the first state of the cut's part, plus its node times the model's states. A node's value is
 * the sum over the parts of their highest cuts.
 *
 * A node between the noise and the recourse has states of its own. Its slopes come in their order,
 * and run on into further rows if need be. */
#ifndef SOLVER_CUT_TABLE_H
#define SOLVER_CUT_TABLE_H

#include "base/arena.h"

enum { CUT_OWNER, CUT_INTERCEPT, CUT_SLOPES };

typedef struct {
    const double *entries;
    int rows;
} CutTable;

static inline CutTable cut_table_of(const double *entries, size_t length, int states) {
    return (CutTable){entries, (int)(length / (size_t)(CUT_SLOPES + states))};
}

#endif
