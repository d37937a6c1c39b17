/* Observations by their frequencies, for a likelihood that no sums are sufficient for. */
#ifndef BELIEF_TALLY_H
#define BELIEF_TALLY_H

#include "base/arena.h"

typedef struct {
    double factor, value, weight;
} TallyRow;

/* Starts as {0}. One that has been added to lies on the heap: free `rows`. */
typedef struct {
    TallyRow *rows;
    int count, capacity;
    int settled; /* so many rows are distinct, and ascend by factor and then by value */
} Tallies;

bool tally_add(Tallies *tally, TallyRow row, Error *error);
void tally_settle(Tallies *tally);

double tally_weight(const Tallies *tally);

/* The sum of weight · value. */
double tally_total(const Tallies *tally);

/* These take a settled tally. The caller checks the arena. */

Tallies tally_copy(const Tallies *tally, Arena *arena);

/* A row for each factor other than 1, with the mean of its values. */
Tallies tally_by_factor(const Tallies *tally, Arena *arena);

/* At most about a hundred rows for each factor, over which a smooth function has the same sum. */
Tallies tally_condense(const Tallies *tally, Arena *arena);

#endif
