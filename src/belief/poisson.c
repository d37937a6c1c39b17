/* Poisson noise. A Gamma(α, β) belief about its mean predicts by the negative binomial law. With
 * censored values the posterior is numerical, and α and β are those of its mean and variance. */
#include <math.h>

#include "base/incomplete.h"
#include "belief/counts.h"
#include "belief/mean_family.h"

/* A censored posterior lies within this factor of the data's mean. */
static const double SEARCH_REACH = 1e10;

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    eta[0] = -theta[0];
    eta[1] = log(theta[0]);
}

static double log_survival(const Noise *noise UNUSED, const double *theta, double value,
                           double factor) {
    return log_gamma_below(value, factor * theta[0]);
}

static double log_rescaling(const double *theta, double value UNUSED, double factor) {
    return (1 - factor) * theta[0];
}

static double log_prior(const Noise *noise, const double *theta) {
    return noise->prior[SHAPE] * log(theta[0]) - noise->prior[RATE] * theta[0];
}

static void search_ranges(const Noise *noise, const Evidence *evidence, double *ranges) {
    double mean = (noise->prior[SHAPE] + evidence->sums[0] + tally_total(&evidence->censored)) /
                  (noise->prior[RATE] + evidence->count + tally_weight(&evidence->censored));
    ranges[0] = mean / SEARCH_REACH;
    ranges[1] = mean * SEARCH_REACH;
}

static void fit(const Noise *noise, const Evidence *evidence, double *theta) {
    (evidence->censored.count > 0 ? grid_fit : mean_fit)(noise, evidence, theta);
}

static CountRatio ratio_at(const double *theta, double factor) {
    return (CountRatio){factor * theta[0], 0};
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_of_counts(noise, ratio_at(theta, noise_factor(noise)), arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                   Error *error) {
    double *after = posterior->parameters;
    after[SHAPE] = noise->prior[SHAPE] + evidence->sums[0];
    after[RATE] = noise->prior[RATE] + evidence_exposure(evidence);
    if (evidence->censored.count == 0)
        return true;
    if (!grid_update(noise, evidence, arena, posterior, error))
        return false;
    double mean = after[0], variance = after[1] * after[1];
    after[SHAPE] = mean * mean / variance;
    after[RATE] = mean / variance;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    if (posterior->grid)
        return counts_predict(noise, posterior->grid, ratio_at, arena, law, error);
    double ratio = 1 / (1 + posterior->parameters[RATE] / noise_factor(noise));
    return law_of_counts(noise, (CountRatio){posterior->parameters[SHAPE] * ratio, ratio}, arena,
                         law, error);
}

static void draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    if (posterior->grid)
        grid_draw(noise, posterior, random, theta);
    else
        theta[0] = mean_draw_gamma(posterior, random);
}

const Family family_poisson = {
    .name = "poisson",
    .support = SUPPORT_COUNTS,
    .truth_keys = mean_keys,
    .prior_keys = shape_and_rate_keys,
    .posterior_keys = shape_and_rate_keys,
    .statistics = 1,
    .search_ranges = search_ranges,
    .log_prior = log_prior,
    .log_survival = log_survival,
    .log_rescaling = log_rescaling,
    .measure = mean_measure,
    .natural = natural,
    .fit = fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
