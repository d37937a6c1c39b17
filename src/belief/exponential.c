/* Exponential noise. A Gamma(α, β) belief about its rate predicts by the Lomax law,
 * P(ξ > z) = (1 + z/β)^−α. A censored value adds to β alone. */
#include <math.h>

#include "belief/mean_family.h"

static double exponential_quantile(const Law *law, double p) {
    return -law->mean * log1p(-p);
}

static double exponential_excess(const Law *law, double z) {
    return z <= 0 ? law->mean - z : law->mean * exp(-z / law->mean);
}

static double lomax_quantile(const Law *law, double p) {
    return law->scale * expm1(-log1p(-p) / law->shape);
}

static double lomax_excess(const Law *law, double z) {
    return z <= 0 ? law->mean - z : law->mean * exp((1 - law->shape) * log1p(z / law->scale));
}

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    eta[0] = -log(theta[0]);
    eta[1] = -1 / theta[0];
}

static double log_survival(const Noise *noise UNUSED, const double *theta, double value,
                           double factor UNUSED) {
    return -value / theta[0];
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena, Law *law,
                   Error *error) {
    static const LawKind kind = {.quantile = exponential_quantile, .excess = exponential_excess};
    *law = (Law){.kind = &kind, .mean = theta[0]};
    return theta[0] > 0 || law_from_point(0, arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena UNUSED,
                   Posterior *posterior, Error *error UNUSED) {
    posterior->parameters[SHAPE] = noise->prior[SHAPE] + evidence->count;
    posterior->parameters[RATE] =
        noise->prior[RATE] + evidence->sums[0] + tally_total(&evidence->censored);
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena UNUSED, Law *law,
                    Error *error) {
    static const LawKind kind = {.quantile = lomax_quantile, .excess = lomax_excess};
    double shape = posterior->parameters[SHAPE], rate = posterior->parameters[RATE];
    if (!(shape > 1))
        return FAIL(error, EBOC_BAD_INPUT,
                    "the predictive distribution of %s has no mean, so no value exists: the "
                    "prior's shape plus the number of observations is %g, and must exceed 1",
                    noise->name, shape);
    *law = (Law){.kind = &kind,
                 .mean = rate / (shape - 1),
                 .scale = rate,
                 .shape = shape,
                 .tail_index = shape};
    return true;
}

static void draw(const Noise *noise UNUSED, const Posterior *posterior, Random *random,
                 double *theta) {
    theta[0] = 1 / mean_draw_gamma(posterior, random);
}

const Family family_exponential = {
    .name = "exponential",
    .support = SUPPORT_NONNEGATIVE,
    .truth_keys = mean_keys,
    .prior_keys = shape_and_rate_keys,
    .posterior_keys = shape_and_rate_keys,
    .statistics = 1,
    .log_survival = log_survival,
    .measure = mean_measure,
    .natural = natural,
    .fit = mean_fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
