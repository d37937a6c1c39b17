/* Scenarios without sampling error. */
#ifndef SCENARIO_STRATA_H
#define SCENARIO_STRATA_H

#include "belief/law.h"
#include "scenario/scenarios.h"

typedef struct {
    const Law *laws;
    const int *noises; /* which of the laws to cover */
    int count;
    int most;      /* scenarios */
    RandomKey key; /* for the pairing, which is the same in every episode */
} StrataPlan;

/* Every combination of atoms if they fit, and otherwise a Latin hypercube of slice means. Fills in
 * `scenarios`, whose list of columns is already allocated, unless the arena fails. */
void strata_build(const StrataPlan *plan, Arena *arena, Scenarios *scenarios);

#endif
