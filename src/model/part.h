/* What the solver sees at one node: a share of one step of a model, over variables of its own. Its
 * vector z holds its states and then its controls. The noises keep the model's indices. */
#ifndef MODEL_PART_H
#define MODEL_PART_H

#include "model/pooling.h"

typedef struct Part {
    const Model *model;
    double discount;
    int states, controls, next_states;
    Variable *variables, *next_variables;
    int *indices; /* the model's of each variable; −1 for a state that stands between the noise and
                     the recourse */
    Function cost;
    Function **dynamics;
    int constraint_count;
    Constraint *constraints;
    int noises, *noise_indices;
    Pool *pools; /* of those noises */

    /* If the step has recourse: all of it as one part, of which this is the half before the noise
     * or after it. */
    const struct Part *whole;
} Part;

static inline bool part_is_after_noise(const Part *part) {
    return part->indices[0] < 0;
}

/* The independent parts of a model. Variables that share no cost term, constraint or line of the
 * dynamics in any step can be controlled apart, and the value is the sum of the parts' values. That
 * holds even if they share a noise, because expectations add. Every part has a state. */
typedef struct {
    int count;
    Part *items; /* count × the model's steps, each with all of its recourse among the controls */
} Parts;

/* With `split` false, the whole model is one part. */
bool parts_find(const Model *model, bool split, Arena *arena, Parts *parts, Error *error);

/* Lists the noises that its cost and dynamics hold, and pools them. */
bool part_find_noises(Part *part, Arena *arena, Error *error);

/* Moves z on to the next state, which lands in its first entries. `noise` is the model's whole
 * vector. `scales` are the next states' typical sizes, which tell rounding from a real step out of
 * the domain. */
bool part_step(const Part *part, const double *scales, double *z, const double *noise,
               Error *error);

/* Copies the part's first `count` variables out of a vector of the model's. */
void part_gather(const Part *part, const double *whole, int count, double *own);

#endif
