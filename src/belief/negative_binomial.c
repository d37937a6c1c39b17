/* Negative binomial noise, with a numerical posterior. Its size is r = mean²/(sd² − mean), and
 *
 *     log f(x) = g(x, r) + x log(mean) − (x + r) log(1 + mean/r) − log x!,
 *     g(x, r) = log Γ(x + r) − log Γ(r) − x log r.
 *
 * No finite statistics are sufficient for r. But g is analytic in log r, so its values at
 * Chebyshev's points give it everywhere, to about nine digits. Those values are the statistics, and
 * Lagrange's polynomials are their natural parameters. */
#include <math.h>

#include "base/incomplete.h"
#include "belief/counts.h"

enum { MEAN, SD };
enum { SUM, SQUARES, FIRST_POINT, POINTS = 64 };

/* Below, the sd passes ten times the mean. Above, the law is as good as Poisson's. */
static const Interval SIZES = {1e-2, 1e6};

static const Key truth_keys[] = {{"mean", {0, INFINITY}}, {"sd", {0, INFINITY}}, {0}};
static const Key posterior_keys[] = {
    {.name = "mean_mean"}, {.name = "mean_sd"}, {.name = "sd_mean"}, {.name = "sd_sd"}, {0}};

/* 1/r, which is 0 for the Poisson law. */
static double overdispersion(const double *theta) {
    return larger(0, (theta[SD] * theta[SD] / theta[MEAN] - 1) / theta[MEAN]);
}

static double size_at(const double *theta) {
    return clamp(1 / overdispersion(theta), SIZES);
}

static const char *objection(const double *theta) {
    if (theta[SD] < sqrt(theta[MEAN]))
        return "sd must be at least the square root of mean, which is Poisson's";
    return overdispersion(theta) * SIZES.low <= 1 ? NULL
                                                  : "sd^2 must be at most mean + 100 * mean^2";
}

/* The logarithms of the sizes at Chebyshev's extreme points, by the cosine's recurrence. */
static void place_points(double *points) {
    double middle = log(SIZES.low * SIZES.high) / 2, half = log(SIZES.high / SIZES.low) / 2;
    double step = cos(M_PI / (POINTS - 1)), cosine = 1, before = step;
    for (int s = 0; s < POINTS; s++) {
        points[s] = middle + half * cosine;
        double next = 2 * step * cosine - before;
        before = cosine;
        cosine = next;
    }
}

static void measure(const Noise *noise UNUSED, double value, double origin UNUSED,
                    double *statistics) {
    double *points = statistics + FIRST_POINT;
    int sign;
    statistics[SUM] = value;
    statistics[SQUARES] = value * value;
    place_points(points);
    for (int s = 0; s < POINTS; s++) {
        double size = exp(points[s]);
        points[s] = lgamma_r(value + size, &sign) - lgamma_r(size, &sign) - value * points[s];
    }
}

/* The barycentric formula. */
static void lagrange_weights(double log_size, double *weights) {
    place_points(weights);
    for (int s = 0; s < POINTS; s++) {
        double gap = log_size - weights[s], end = s == 0 || s == POINTS - 1 ? 0.5 : 1;
        weights[s] = (s % 2 ? -end : end) / (gap == 0 ? 1e-100 : gap);
    }
    double total = sum_of(weights, POINTS);
    for (int s = 0; s < POINTS; s++)
        weights[s] /= total;
}

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    double size = size_at(theta), growth = log1p(theta[MEAN] / size);
    eta[0] = -size * growth;
    eta[1 + SUM] = log(theta[MEAN]) - growth;
    eta[1 + SQUARES] = 0;
    lagrange_weights(log(size), eta + 1 + FIRST_POINT);
}

/* Half a count keeps the ranges open when every observation is 0. */
static void vague_ranges(const Evidence *evidence, double *ranges) {
    double n = evidence->count, mean = evidence->sums[SUM] / n;
    double variance = larger(0, evidence->sums[SQUARES] / n - mean * mean);
    double factor = evidence_exposure(evidence) / n, openness = evidence_openness(evidence);
    mean = larger(mean, 0.5 / n) / factor;
    double sd = sqrt(variance / (factor * factor) + mean);
    copy(ranges, (double[]){mean / 20, mean * 10 * openness, sqrt(mean / 20), 5 * sd * openness},
         4);
}

/* A factor multiplies the mean, and keeps the size. */
static CountRatio ratio_at(const double *theta, double factor) {
    double mean = factor * theta[MEAN],
           excess = mean * smaller(overdispersion(theta), 1 / SIZES.low);
    return (CountRatio){mean / (1 + excess), excess / (1 + excess)};
}

static double log_survival(const Noise *noise UNUSED, const double *theta, double value,
                           double factor) {
    double size = size_at(theta);
    return log_beta_below(value, size, factor * theta[MEAN] / size);
}

static double log_rescaling(const double *theta, double value, double factor) {
    double size = size_at(theta);
    return -(value + size) * log1p((factor - 1) * theta[MEAN] / (size + theta[MEAN]));
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_of_counts(noise, ratio_at(theta, noise_factor(noise)), arena, law, error);
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    return counts_predict(noise, posterior->grid, ratio_at, arena, law, error);
}

const Family family_negative_binomial = {
    .name = "negative_binomial",
    .support = SUPPORT_COUNTS,
    .truth_keys = truth_keys,
    .posterior_keys = posterior_keys,
    .statistics = FIRST_POINT + POINTS,
    .outer = MEAN,
    .is_overdispersed = true,
    .objection = objection,
    .vague_ranges = vague_ranges,
    .log_survival = log_survival,
    .log_rescaling = log_rescaling,
    .measure = measure,
    .natural = natural,
    .fit = grid_fit,
    .law = law_at,
    .update = grid_update,
    .predict = predict,
    .draw = grid_draw,
};
