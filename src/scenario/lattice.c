#include "scenario/lattice.h"

#include <math.h>

#include "base/numeric.h"

/* Among about this many generators there is a good one. */
enum { LATTICE_CANDIDATES = 64 };

/* The weight of a pair's error beside a single dimension's. */
static const double LATTICE_WEIGHT = 2;

/* The kernel of the worst-case error is Π_d (1 + weight · B₂(x_d)), with Bernoulli's polynomial. */
static double bernoulli(int row, int generator, int rows) {
    double x = (double)((int64_t)row * generator % rows) / rows;
    return x * x - x + 1.0 / 6;
}

static double error_with(int generator, const double *products, int rows) {
    double sum = 0;
    for (int row = 0; row < rows; row++)
        sum += products[row] * bernoulli(row, generator, rows);
    return sum;
}

/* A generator and its negative are as good as each other. */
static int best_generator(const double *products, int rows) {
    int best = 1, spacing = 1 + 2 * (rows / (4 * LATTICE_CANDIDATES));
    double least = INFINITY;
    for (int generator = 1; generator <= rows / 2; generator += spacing) {
        double error =
            common_divisor(generator, rows) == 1 ? error_with(generator, products, rows) : INFINITY;
        if (error < least) {
            least = error;
            best = generator;
        }
    }
    return best;
}

bool lattice_generators(int rows, int dimensions, int *generators, Error *error) {
    Arena arena = {0};
    double *products = ARENA_NEW(&arena, double, rows);
    if (!products)
        return error_no_memory(error);
    fill(products, 1, (size_t)rows);
    for (int d = 0; d < dimensions; d++) {
        generators[d] = d == 0 ? 1 : best_generator(products, rows);
        for (int row = 0; row < rows; row++)
            products[row] *= 1 + LATTICE_WEIGHT * bernoulli(row, generators[d], rows);
    }
    arena_free(&arena);
    return true;
}
