/* Poisson noise. A Gamma(α, β) belief about its mean predicts by the negative binomial law. */
#include <math.h>

#include "belief/counts.h"
#include "belief/mean_family.h"

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    eta[0] = -theta[0];
    eta[1] = log(theta[0]);
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_of_counts(noise, (CountRatio){theta[0], 0}, arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena UNUSED,
                   Posterior *posterior, Error *error UNUSED) {
    posterior->parameters[SHAPE] = noise->prior[SHAPE] + evidence->sums[0];
    posterior->parameters[RATE] = noise->prior[RATE] + evidence->count;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    double ratio = 1 / (1 + posterior->parameters[RATE]);
    return law_of_counts(noise, (CountRatio){posterior->parameters[SHAPE] * ratio, ratio}, arena,
                         law, error);
}

static void draw(const Noise *noise UNUSED, const Posterior *posterior, Random *random,
                 double *theta) {
    theta[0] = mean_draw_gamma(posterior, random);
}

const Family family_poisson = {
    .name = "poisson",
    .support = SUPPORT_COUNTS,
    .truth_keys = mean_keys,
    .prior_keys = shape_and_rate_keys,
    .posterior_keys = shape_and_rate_keys,
    .statistics = 1,
    .measure = mean_measure,
    .natural = natural,
    .fit = mean_fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
