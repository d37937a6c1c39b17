#include "vector/planes.h"

#include <math.h>
#include <stdlib.h>

void planes_free(Planes *planes) {
    free(planes->rows.items);
    free(planes->blocks.items);
}

/* Plane k's intercept in its block. Each slope follows WIDE further on. */
static double *place_of(const Planes *planes, int k) {
    return (double *)planes->blocks.items + row_at(k - k % WIDE, planes->dimension + 1) + k % WIDE;
}

void planes_truncate(Planes *planes, int count) {
    planes->count = count;
    for (int k = count; k % WIDE != 0; k++)
        *place_of(planes, k) = -INFINITY;
}

bool planes_add(Planes *planes, const double *slope, double intercept, Error *error) {
    if (planes->count % WIDE == 0) {
        size_t length = row_at(planes->count + WIDE, planes->dimension + 1);
        if (!vector_reserve(&planes->rows, row_at(planes->count + WIDE, planes_width(planes)),
                            sizeof(double), error) ||
            !vector_reserve(&planes->blocks, length, sizeof(double), error))
            return false;
        planes->kernel = kernel_best();
    }
    planes_truncate(planes, planes->count + 1);
    planes_set(planes, planes->count - 1, slope, intercept);
    return true;
}

void planes_set(Planes *planes, int k, const double *slope, double intercept) {
    double *row = (double *)planes->rows.items + row_at(k, planes_width(planes));
    double *place = place_of(planes, k);
    for (int i = 0; i < planes->dimension; i++)
        place[row_at(1 + i, WIDE)] = row[i] = slope[i];
    planes_set_intercept(planes, k, intercept);
}

void planes_set_intercept(Planes *planes, int k, double intercept) {
    double *row = (double *)planes->rows.items + row_at(k, planes_width(planes));
    *place_of(planes, k) = row[planes->dimension] = intercept;
}
