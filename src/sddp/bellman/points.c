#include "sddp/bellman/points.h"

bool points_push(Points *points, const Point *point, Error *error) {
    Doubles *numbers = &points->numbers;
    return doubles_reserve(numbers, numbers->count + 1 + (size_t)points->states, error) &&
           doubles_append(numbers, &(double){point->node}, 1, error) &&
           doubles_append(numbers, point->z, (size_t)points->states, error);
}

void points_pop(Points *points, Point *point) {
    points->numbers.count -= 1 + (size_t)points->states;
    const double *last = points->numbers.items + points->numbers.count;
    point_set(point, (int)last[0], last + 1, points->states);
}
