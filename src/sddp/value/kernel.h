/* The highest cut at each of many points: the inner loop of every stage solve.
 *
 * Every variant gives the same bits, since a cluster mixes processors. Lanes run across points, so
 * each point sees the same operations in the same order, and nothing is fused. */
#ifndef SDDP_VALUE_KERNEL_H
#define SDDP_VALUE_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

/* Cut k at point j is heights[k] + Σ_i slopes[k][i] · points[i][j], or, if a table of those sums is
 * at hand, heights[k] + table[k][j]. Among equals the first wins. */
typedef struct {
    int cuts, dimension, count;
    int stride; /* the length of a row of points or of the table, and of the results */
    const double *heights, *slopes, *points, *table;
    double *highest;
    int64_t *winner;
} KernelTask;

/* A stride with room for whole vectors. */
static inline int kernel_stride(int count) {
    return (count + 7) / 8 * 8;
}

typedef struct {
    const char *name;
    bool (*is_supported)(void);
    void (*run)(const KernelTask *task);
} Kernel;

/* Fastest first. The last is plain scalar code, and NULL follows it. */
extern const Kernel *const kernels[];

const Kernel *kernel_best(void);

#endif
