#include "base/numeric.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <gsl/gsl_version.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { LANES = 8 };

static double sum_of_lanes(const double *sums) {
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) +
           ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

double sum_of(const double *values, int count) {
    double sums[LANES] = {0}, rest = 0;
    for (; count >= LANES; count -= LANES, values += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += values[lane];
    for (int i = 0; i < count; i++)
        rest += values[i];
    return sum_of_lanes(sums) + rest;
}

double long_dot(const double *a, const double *b, int count) {
    double sums[LANES] = {0};
    for (; count >= LANES; count -= LANES, a += LANES, b += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += a[lane] * b[lane];
    return sum_of_lanes(sums) + dot(a, b, count);
}

void count_below_each(const double *ascending, int count, const double *x, int length,
                      int32_t *below) {
    int j = 0;
    for (; count > 0 && j + LANES <= length; j += LANES) {
        int64_t first[LANES] = {0};
        for (int64_t left = count; left > 1; left -= left / 2)
            for (int lane = 0; lane < LANES; lane++)
                first[lane] +=
                    -(int64_t)(ascending[first[lane] + left / 2 - 1] < x[j + lane]) & (left / 2);
        for (int lane = 0; lane < LANES; lane++)
            below[j + lane] = (int32_t)first[lane] + (ascending[first[lane]] < x[j + lane]);
    }
    for (; j < length; j++)
        below[j] = count_below(ascending, count, x[j]);
}

bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void sort_ascending(double *values, size_t count) {
    if (count > 1)
        qsort(values, count, sizeof *values, compare_doubles);
}

void weights_from_logs(double *weights, int count) {
    double top = -INFINITY;
    for (int i = 0; i < count; i++)
        top = larger(weights[i], top);
    for (int i = 0; i < count; i++)
        weights[i] = exp(weights[i] - top);
    double total = sum_of(weights, count);
    for (int i = 0; i < count; i++)
        weights[i] /= total;
}

double find_root(RealFunction *f, void *context, Interval range, double tolerance) {
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return NAN;
    gsl_function function = {f, context};
    int status = gsl_root_fsolver_set(solver, &function, range.low, range.high);
    for (int step = 0; step < 200 && status == GSL_SUCCESS; step++) {
        status = gsl_root_fsolver_iterate(solver);
        if (gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) <= tolerance)
            break;
    }
    double root = status == GSL_SUCCESS ? gsl_root_fsolver_root(solver) : NAN;
    gsl_root_fsolver_free(solver);
    return root;
}

/* GSL's minimisers need an interior bracket; here the answer may lie at an end. */
double find_maximum(RealFunction *f, void *context, Interval range, int steps) {
    const double golden = 0.6180339887498949;
    double left = range.high - golden * (range.high - range.low);
    double right = range.low + golden * (range.high - range.low);
    double at_left = f(left, context), at_right = f(right, context);
    for (int step = 0; step < steps; step++) {
        if (at_left >= at_right) {
            range.high = right;
            right = left;
            at_right = at_left;
            left = range.high - golden * (range.high - range.low);
            at_left = f(left, context);
        } else {
            range.low = left;
            left = right;
            at_left = at_right;
            right = range.low + golden * (range.high - range.low);
            at_right = f(right, context);
        }
    }
    return at_left >= at_right ? left : right;
}

void numeric_setup(void) {
    gsl_set_error_handler_off();
}

const char *numeric_library_version(void) {
    return gsl_version;
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int cholesky_rows(double *matrix, int size, double *diagonal) {
    int rank = 0;
    for (int s = 0; s < size; s++)
        diagonal[s] = matrix[row_at(s, size) + s];
    for (int s = 0; s < size; s++) {
        double *row = matrix + row_at(s, size);
        double factor = row[s] > 1e-11 * diagonal[s] ? 1 / sqrt(row[s]) : 0;
        for (int c = 0; c < size; c++)
            row[c] *= factor;
        for (int r = s + 1; r < size; r++)
            add_scaled(matrix + row_at(r, size), -row[r], row, size);
        rank += factor > 0;
    }
    return rank;
}
