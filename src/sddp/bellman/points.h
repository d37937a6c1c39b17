/* A list of states, each at its node. */
#ifndef SDDP_BELLMAN_POINTS_H
#define SDDP_BELLMAN_POINTS_H

#include "sddp/bellman/policy_graph.h"

/* Starts with `states` set; free `numbers.items`. */
typedef struct {
    int states;      /* the most of any node */
    Doubles numbers; /* of each: the node, then the state */
} Points;

static inline int points_count(const Points *points) {
    return (int)(points->numbers.count / (size_t)(1 + points->states));
}

static inline void points_clear(Points *points) {
    points->numbers.count = 0;
}

bool points_push(Points *points, const Point *point, Error *error);

/* Takes off the last one. */
void points_pop(Points *points, Point *point);

#endif
