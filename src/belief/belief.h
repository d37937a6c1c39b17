/* What has been observed of every noise, and the posteriors that follow. */
#ifndef BELIEF_BELIEF_H
#define BELIEF_BELIEF_H

#include "belief/vague.h"

typedef struct {
    double seen, censored; /* observations in all, and those of them that are censored */

    /* As of the last belief_update. */
    Evidence evidence;
    Posterior posterior;
    double half_life;              /* infinite if nothing is forgotten */
    Doubles observations, weights; /* if they are kept, as they always are under a lag */

    Tallies counts, ceilings; /* the exact values of a family of counts, and the censored of any */
    Doubles kept;             /* as in memory.h, if the noise forgets */

    /* Under a vague prior, for each component. The groups of one noise share the second. */
    Scatter *scatter;
    PooledScatter *pooled;
} Knowledge;

typedef struct {
    const Noise *noises;
    int count;
    bool keeps_observations;
    Knowledge *about; /* each noise; empty unless it learns */
    double step;      /* the clock that observations age by */
    Arena arena, posterior_arena;
} Belief;

/* That which a noise's law comes from: its own, or the one that it borrows. */
static inline const Knowledge *belief_about(const Belief *belief, int noise) {
    return &belief->about[noise - belief->noises[noise].borrows];
}

/* Only the empirical belief needs the observations themselves. */
Belief *belief_create(const Noise *noises, int count, bool keeps_observations, Error *error);

/* With no data, a noise follows its truth if the file states one, and else its prior. */
Belief *belief_without_data(const Noise *noises, int count, Error *error);

void belief_free(Belief *belief);

/* The value must be one that the family can produce. A known noise ignores it. */
bool belief_observe(Belief *belief, int noise, double value, Error *error);

/* The same for all the components of a joint noise. Under a lag, their last values follow. */
bool belief_observe_row(Belief *belief, int noise, const double *row, Error *error);

/* The noise was at least this, which is a result of noise_least_reaching. It is not joint. */
bool belief_observe_censored(Belief *belief, int noise, double value, Error *error);

bool belief_update(Belief *belief, Error *error);

bool belief_learns_anything(const Belief *belief);

/* The label of an entry of a posterior, such as "shape" or "count_4". */
const char *belief_label(const Noise *noise, int entry, Arena *arena);

#endif
