/* Planes a_k · x + β_k, laid out so that the highest at a point is found fast. They serve as a
 * node's cuts, as the pools of a stage problem, and as the points of a mesh. */
#ifndef VECTOR_PLANES_H
#define VECTOR_PLANES_H

#include "base/numeric.h"
#include "vector/kernel.h"

/* Starts with only `dimension` set. */
typedef struct {
    int dimension, count;
    const Kernel *kernel;
    Vector rows;   /* of each plane: its slope, and then its intercept, padded */
    Vector blocks; /* the same numbers, as the kernel takes them */
} Planes;

void planes_free(Planes *planes);
bool planes_add(Planes *planes, const double *slope, double intercept, Error *error);
void planes_set(Planes *planes, int k, const double *slope, double intercept);
void planes_set_intercept(Planes *planes, int k, double intercept);

/* Keeps the first `count`. */
void planes_truncate(Planes *planes, int count);

static inline int planes_width(const Planes *planes) {
    return (planes->dimension + WIDE) & -WIDE;
}

static inline const double *planes_slope(const Planes *planes, int k) {
    return (const double *)planes->rows.items + row_at(k, planes_width(planes));
}

static inline double planes_intercept(const Planes *planes, int k) {
    return planes_slope(planes, k)[planes->dimension];
}

static inline double planes_height(const Planes *planes, int k, const double *x) {
    return planes_intercept(planes, k) + dot(planes_slope(planes, k), x, planes->dimension);
}

/* There must be a plane. `heights` gets them all, padded, unless it is NULL. */
static inline int planes_highest(const Planes *planes, const double *x, double *heights) {
    return planes->kernel->highest(planes->blocks.items, planes->count, x, planes->dimension,
                                   heights);
}

#endif
