/* Lognormal noise, with a numerical posterior: log ξ is normal with mean μ and deviation σ. */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "belief/grid.h"

enum { MU, SIGMA };

/* The limits keep the mean, exp(μ + σ²/2), and its square within a double. */
static const Key truth_keys[] = {{"mu", {-100, 100}}, {"sigma", {0, 10}}, {0}};
static const Key posterior_keys[] = {
    {.name = "mu_mean"}, {.name = "mu_sd"}, {.name = "sigma_mean"}, {.name = "sigma_sd"}, {0}};

/* For data that are all equal. The predictive's table still resolves it. */
static const double LEAST_SIGMA = 1e-6;

static double lognormal_quantile(const Law *law, double p) {
    return exp(law->location + law->scale * gsl_cdf_ugaussian_Pinv(p));
}

static double lognormal_excess(const Law *law, double z) {
    if (z <= 0)
        return law->mean - z;
    double score = (log(z) - law->location) / law->scale;
    return law->mean * gsl_cdf_ugaussian_Q(score - law->scale) - z * gsl_cdf_ugaussian_Q(score);
}

static void measure(const Noise *noise, double value, double origin, double *statistics) {
    family_normal.measure(noise, log(value), log(origin), statistics);
}

static void natural(const Noise *noise, const double *theta, double origin, double *eta) {
    family_normal.natural(noise, theta, log(origin), eta);
}

static double log_survival(const Noise *noise, const double *theta, double value, double factor) {
    return family_normal.log_survival(noise, theta, log(value), factor);
}

/* With no limit on σ the predictive would have no mean. This one lets exp(σ²/2) grow by e². */
static void vague_ranges(const Evidence *evidence, double *ranges) {
    double fit[2];
    family_normal.fit(
        NULL, &(Evidence){evidence->count, log(evidence->origin), .sums = evidence->sums}, fit);
    double sigma = clamp(fit[SIGMA], (Interval){LEAST_SIGMA, truth_keys[SIGMA].limits.high});
    double widest =
        smaller(sigma * sqrt(evidence_openness(evidence)), truth_keys[SIGMA].limits.high);
    double most = smaller(4 * widest, sqrt(widest * widest + 4));
    copy(ranges, (double[]){fit[MU] - 10 * most, fit[MU] + 10 * most, sigma / 10, most}, 4);
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena UNUSED, Law *law,
                   Error *error UNUSED) {
    static const LawKind kind = {.quantile = lognormal_quantile, .excess = lognormal_excess};
    double mean = exp(theta[MU] + theta[SIGMA] * theta[SIGMA] / 2);
    *law = (Law){&kind, mean, .location = theta[MU], .scale = theta[SIGMA]};
    return true;
}

const Family family_lognormal = {
    .name = "lognormal",
    .support = SUPPORT_POSITIVE,
    .truth_keys = truth_keys,
    .posterior_keys = posterior_keys,
    .statistics = 2,
    .outer = SIGMA,
    .vague_ranges = vague_ranges,
    .log_survival = log_survival,
    .measure = measure,
    .natural = natural,
    .fit = grid_fit,
    .law = law_at,
    .update = grid_update,
    .predict = grid_predict,
    .draw = grid_draw,
};
