/* Small numerics. Sums run in a fixed order, so that they repeat to the bit. */
#ifndef BASE_NUMERIC_H
#define BASE_NUMERIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
    double low, high;
} Interval;

/* Unlike fmax and fmin, these compile to one instruction. They return b if either is NaN. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

static inline int larger_int(int a, int b) {
    return a > b ? a : b;
}

static inline int smaller_int(int a, int b) {
    return a < b ? a : b;
}

static inline int common_divisor(int a, int b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

static inline double clamp(double value, Interval range) {
    return larger(range.low, smaller(range.high, value));
}

static inline double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* y += factor · x */
static inline void add_scaled(double *restrict y, double factor, const double *restrict x,
                              int count) {
    for (int i = 0; i < count; i++)
        y[i] += factor * x[i];
}

static inline void fill(double *values, double value, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

static inline void copy(double *to, const double *from, int count) {
    memmove(to, from, (size_t)count * sizeof *to);
}

/* Where a row starts in a row-major matrix. */
static inline size_t row_at(int row, int width) {
    return (size_t)row * (size_t)width;
}

/* For long vectors: these keep several partial sums, so that no addition waits for the last. */
double sum_of(const double *values, int count);
double long_dot(const double *a, const double *b, int count);

bool all_finite(const double *values, int count);
void sort_ascending(double *values, size_t count);

/* How many of the ascending values lie below x. */
static inline int count_below(const double *ascending, int count, double x) {
    const double *first = ascending;
    for (; count > 1; count -= count / 2)
        first += first[count / 2 - 1] < x ? count / 2 : 0;
    return (int)(first - ascending) + (count > 0 && *first < x);
}

/* The same for many x, side by side, which is several times faster. */
void count_below_each(const double *ascending, int count, const double *x, int length,
                      int32_t *below);

/* Turns logarithms of weights into weights that sum to one. */
void weights_from_logs(double *weights, int count);

/* Turns a positive semidefinite matrix C into the rows d of its Cholesky factor, so that C = Σ d
 * dᵀ. A row whose pivot elimination has wiped out is all zeros. Returns the number of the others.
 * `diagonal` is scratch. */
int cholesky_rows(double *matrix, int size, double *diagonal);

typedef double RealFunction(double x, void *context);

/* A root of f in a range at whose ends f has opposite signs; NaN if there is none. */
double find_root(RealFunction *f, void *context, Interval range, double tolerance);

/* Where a unimodal f is highest, by golden section: each step keeps 62% of the range. */
double find_maximum(RealFunction *f, void *context, Interval range, int steps);

/* GSL aborts on an error unless told not to. Every entry to the library calls this. */
void numeric_setup(void);

const char *numeric_library_version(void);

double clock_seconds(void);

#endif
