/* Random coupled models that use every construct of the expression language.
 *
 * Decisions lie in [−1, 1], the zero control is always feasible, and the dynamics keep the states
 * in [−1, 1]. There are two noises: w in [−1, 1], and p in [0.5, 1.5]. */
#ifndef TESTS_RANDOM_MODEL_H
#define TESTS_RANDOM_MODEL_H

#include "model_writer.h"

typedef struct {
    int states, controls;
    double discount;
    bool has_domain; /* the states declare their min and max */
    bool is_smooth;  /* squares may appear */
    /* 0 for none. Costs, dynamics and discounts vary with them. The regimes' transitions are
     * learned. */
    int periods, regimes, horizon;
    bool has_recourse; /* r in [−1, 1], which p multiplies; 0 is always feasible */
    bool is_joint;     /* w and p come in six rows */
} ModelShape;

enum { MOST_RANDOM_LAWS = 4 };

Study *random_model(Random *random, ModelShape shape);

/* New laws for w and p, with three and two atoms or with six rows, and for the transitions. */
void random_model_laws(const Model *model, Random *random, Arena *arena, Law *laws);

#endif
