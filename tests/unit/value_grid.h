/* Value iteration on a grid over [−1, 1], for a random model with one or two states. It reads the
 * model's own steps, and knows nothing of parts and nodes.
 *
 * The grid restricts the decisions and interpolates a convex function, and both raise the value. So
 * a valid cut must lie below it to within rounding. */
#ifndef TESTS_VALUE_GRID_H
#define TESTS_VALUE_GRID_H

#include "support.h"

enum { MOST_GRID_POINTS = 441, MOST_GRID_SITUATIONS = 8 };

typedef struct {
    const Model *model;
    int situations, side, points; /* the points on an axis, and in all */
    double values[MOST_GRID_SITUATIONS][MOST_GRID_POINTS];
} ValueGrid;

/* The laws are those of random_model_laws. */
void value_grid_solve(ValueGrid *grid, const Model *model, const Law *laws);
void value_grid_point(const ValueGrid *grid, int index, double *x);
double value_grid_at(const ValueGrid *grid, int situation, const double *x);

#endif
