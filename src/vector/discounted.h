/* The linear system x = b + A x, where A is sparse and never negative: the discounted sum of b
 * along a Markov chain.
 *
 * I − A is factored without pivoting. Its pivots are all positive exactly if the sum converges, and
 * nothing else is ever subtracted, so even the tiniest entries of x keep their relative accuracy.
 * The work is least if each row's links lie near its diagonal. */
#ifndef VECTOR_DISCOUNTED_H
#define VECTOR_DISCOUNTED_H

#include "base/arena.h"

/* One entry of A. Several for one column add up. */
typedef struct {
    int column;
    double weight;
} Link;

typedef struct {
    int count;
    const Link *links;
} LinkRow;

/* A row of both factors, from its first nonzero to its last. */
typedef struct {
    int first, last;
    int upper; /* the first nonzero after the diagonal. Round a cycle of nodes it lies far on */
    double *entries;
} FactorRow;

typedef struct {
    int count;
    bool converges; /* if not, there is nothing to solve */
    FactorRow *rows;
} Factors;

bool discounted_factor(const LinkRow *rows, int count, Arena *arena, Factors *factors,
                       Error *error);

/* These turn b into x: for A, and for its transpose, which gives the discounted occupancy. */
void discounted_sum(const Factors *factors, double *x);
void discounted_occupancy(const Factors *factors, double *x);

#endif
