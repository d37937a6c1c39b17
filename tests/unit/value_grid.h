/* Value iteration on a grid over [−1, 1], for a graph of random models with one or two states.
 *
 * The grid restricts the controls and interpolates a convex function, and both raise the value. So
 * a valid cut must lie below it to within rounding. */
#ifndef TESTS_VALUE_GRID_H
#define TESTS_VALUE_GRID_H

#include "support.h"

enum { MOST_GRID_POINTS = 441, MOST_GRID_NODES = 3 };

typedef struct {
    const Graph *graph;
    int states, side, points; /* the points on an axis, and in all */
    double values[MOST_GRID_NODES][MOST_GRID_POINTS];
} ValueGrid;

/* The laws are those of random_model_laws. */
void value_grid_solve(ValueGrid *grid, const Graph *graph, const Law *laws);

void value_grid_point(const ValueGrid *grid, int index, double *x);
double value_grid_at(const ValueGrid *grid, int node, const double *x);

#endif
