/* `prior: vague`: the family's reference prior, which has no units, and made-up observations that
 * top up a noise with too few of its own. Their centre and spread come from the data of all its
 * periods and regimes, so the posterior scales with the data. */
#ifndef BELIEF_VAGUE_H
#define BELIEF_VAGUE_H

#include "base/estimate.h"
#include "belief/family.h"

/* One component in one period or regime. Starts as {0}. */
typedef struct {
    Moments moments;
    double rows, squared_weights;
} Scatter;

/* One component in all the periods and regimes. Starts as {0}. */
typedef struct {
    Moments all;
    double rows, groups;    /* the groups that have any rows */
    double within, freedom; /* the squares about each group's own mean, and how many are free */
} PooledScatter;

/* Gives a noise its family's reference prior. `pool` is the same pointer in each of its groups. */
bool vague_declare(Noise *noise, const char *pool, Arena *arena, Error *error);

/* The fewest observations, in all its groups together, that a vague noise can learn from. */
int vague_least_count(const Noise *noise);

/* The rows that a noise is topped up to, at most. */
double vague_enough_count(const Noise *noise);

/* Whether the made-up rows are no more than a guess: the group has none of its own, or all the
 * groups together have too few to show the spread within them. */
bool vague_is_guess(const Noise *noise, const Scatter *own, const PooledScatter *pooled);

/* These take an entry for each component. A scatter is that of its values, or of their logarithms
 * if the family is positive. */
void scatter_add(const Noise *noise, const double *row, double weight, Scatter *scatter);
void scatter_pool(const Noise *noise, const Scatter *scatter, PooledScatter *pooled);
bool vague_update(const Noise *noise, const Evidence *evidence, const Scatter *own,
                  const PooledScatter *pooled, Arena *arena, Posterior *posterior, Error *error);

#endif
