/* The independent parts of a model.
 *
 * Variables that share no cost term, constraint or line of the dynamics can be controlled apart,
 * and the value is the sum of the parts' values. That holds even if they share a noise, because
 * expectations add. */
#ifndef MODEL_PART_H
#define MODEL_PART_H

#include "model/graph.h"
#include "model/pooling.h"

/* One part at one node. */
typedef struct {
    const Model *model;
    int states, controls, noises; /* every part has a state */
    int *variables;               /* the model's index of each: the states, then the controls */
    int *position;                /* the reverse map; −1 for a variable of another part */
    int *noise_indices;
    Pool *pools; /* of those noises */
    Function cost;
    int constraint_count;
    Constraint *constraints;
} Part;

typedef struct {
    Part *items; /* count × the graph's nodes */
    int count;
} Parts;

/* With `split` false, the whole model is one part. */
bool parts_find(const Graph *graph, bool split, Arena *arena, Parts *parts, Error *error);

static inline const Variable *part_variable(const Part *part, int position) {
    return &part->model->variables[part->variables[position]];
}

/* Copies the part's first `count` variables out of a vector of the model's. */
void part_gather(const Part *part, const double *whole, int count, double *own);

/* Moves the part's own z = (x, u) on to the next state, which lands in its first entries. `noise`
 * is the model's whole vector. `scales` are the states' typical sizes, which tell rounding from a
 * real step out of the domain. */
bool part_step(const Part *part, const double *scales, double *z, const double *noise,
               Error *error);

#endif
