/* The solver's inner loops, on the processor's vector instructions.
 *
 * Every variant gives the same bits, since a cluster mixes processors: each number sees the same
 * operations in the same order, and nothing is fused. Among equals the first wins. Every array
 * comes from vector_reserve, and every length is padded. */
#ifndef VECTOR_KERNEL_H
#define VECTOR_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* The doubles, and the floats, in the widest vector. */
enum { WIDE = 8, WIDE_FLOATS = 16 };

static inline int padded(int count, int width) {
    return (count + width - 1) / width * width;
}

/* An aligned heap array that grows. Starts as {0}; free `items`. New room is zeroed. */
typedef struct {
    void *items;
    size_t bytes;
} Vector;

bool vector_reserve(Vector *vector, size_t count, size_t size, Error *error);

/* The highest of many planes at each of many points, in single precision. Plane k at point j is
 * heights[k] + Σ_i rows[k][i] · points[i][j]. Without points it is heights[k] + rows[k][j]. */
typedef struct {
    int count, dimension;
    int stride; /* the points, padded */
    const float *heights, *rows, *points;
    int32_t *winners;
} Contest;

typedef struct {
    const char *name;
    bool (*is_supported)(void);

    double (*dot)(const double *a, const double *b, int length);
    void (*add_scaled)(double *y, double factor, const double *x, int length); /* of any arrays */
    int (*largest)(const double *values, int length);

    /* The heights of planes at x, and the highest. `blocks` holds WIDE planes at a time: their
     * intercepts, and then each of their slopes. */
    int (*highest)(const double *blocks, int count, const double *x, int dimension,
                   double *heights);
    void (*contest)(const Contest *contest);

    /* Of lines that run from first[k] at 0 to last[k] at 1: lists those that pass above either of
     * two points, and counts them. */
    int (*sift)(const double *first, const double *last, int length, const double *places,
                const double *levels, int *survivors);

    /* Σ_j weights[j] · rows[chosen[j]] goes to `sum`. Returns Σ_j rows[chosen[j]] · factors[j]. */
    double (*sum_rows)(const double *rows, int width, const int32_t *chosen, const double *weights,
                       const double *factors, int count, double *sum);

    /* A pivot on a tableau: solves one line for a slot's variable, and puts that into the others.
     * `column` gets the slot's entries as they were. Those below `zero` count as 0. Returns how
     * many lines changed. */
    int (*eliminate)(double *tableau, int lines, int length, int line, int slot, double zero,
                     double *column);

    /* The dual simplex method's ratio test, inverted. A variable that may move in the direction of
     * sign · row[j] scores |row[j]| / (its price for that move + slack). All others score 0. */
    void (*score)(const double *row, double sign, const double *prices, const double *may_rise,
                  const double *may_fall, double slack, int length, double *scores);
} Kernel;

/* Fastest first, and then NULL. */
extern const Kernel *const kernels[];

const Kernel *kernel_best(void);

#endif
