/* What has been observed of every noise, and the posteriors that follow. */
#ifndef BELIEF_BELIEF_H
#define BELIEF_BELIEF_H

#include "belief/vague.h"

typedef struct {
    Evidence evidence;
    Doubles observations; /* if they are kept */
    Posterior posterior;  /* as of the last belief_update */

    /* Under a vague prior, for each component. The groups of one noise share the second. */
    Moments *scatter;
    PooledScatter *pooled;
} Knowledge;

typedef struct {
    const Noise *noises;
    int count;
    bool keeps_observations;
    Knowledge *about; /* each noise; empty for a known one */
    Arena arena, posterior_arena;
} Belief;

/* Only the empirical belief needs the observations themselves. */
Belief *belief_create(const Noise *noises, int count, bool keeps_observations, Error *error);

/* With no data, a noise follows its truth if the file states one, and else its prior. */
Belief *belief_without_data(const Noise *noises, int count, Error *error);

void belief_free(Belief *belief);

/* The value must be one that the family can produce. A known noise ignores it. */
bool belief_observe(Belief *belief, int noise, double value, Error *error);

/* The same for all the components of a joint noise. */
bool belief_observe_row(Belief *belief, int noise, const double *row, Error *error);

bool belief_update(Belief *belief, Error *error);

bool belief_learns_anything(const Belief *belief);

/* The label of an entry of a posterior, such as "shape" or "count_4". */
const char *belief_label(const Noise *noise, int entry, Arena *arena);

#endif
