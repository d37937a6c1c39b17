/* Random coupled models that use every construct of the expression language.
 *
 * Controls lie in [−1, 1], the zero control is always feasible, and the dynamics keep the states in
 * [−1, 1]. There are two noises: w in [−1, 1], and p in [0.5, 1.5]. */
#ifndef TESTS_RANDOM_MODEL_H
#define TESTS_RANDOM_MODEL_H

#include "model_writer.h"

typedef struct {
    int states, controls;
    double discount;
    bool has_domain; /* the states declare their min and max */
    bool is_smooth;  /* squares may appear */
} ModelShape;

Study *random_model(Random *random, ModelShape shape);

/* New laws for w and p, with three and two atoms. */
void random_model_laws(Random *random, Arena *arena, Law *laws);

#endif
