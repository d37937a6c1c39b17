/* Poisson noise. A Gamma(α, β) belief about its mean predicts by the negative binomial law. */
#include <math.h>

#include "belief/mean_family.h"

/* Counts that are rarer than this, next to the likeliest one, are left out. */
static const double NEGLIGIBLE = 1e-13;

/* Both laws have P(k + 1)/P(k) = (a + bk)/(k + 1), so they unfold from the mode. */
static bool law_of_counts(const Noise *noise, double a, double b, Arena *arena, Law *law,
                          Error *error) {
    double mode = larger(0, ceil((a - 1) / (1 - b))), first = mode, at_first = 1;
    int count = 1;
    for (; first > 0 && at_first > NEGLIGIBLE && count <= MAX_ATOMS; count++) {
        first--;
        at_first *= (first + 1) / (a + b * first);
    }
    double last = mode, at_last = 1;
    for (; at_last > NEGLIGIBLE && count <= MAX_ATOMS; count++) {
        at_last *= (a + b * last) / (last + 1);
        last++;
    }
    if (count > MAX_ATOMS || !isfinite(mode))
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s spreads over more than %d counts; narrow the prior, or use a continuous "
                    "family",
                    noise->name, MAX_ATOMS);
    double *values = ARENA_NEW(arena, double, count), *weights = ARENA_NEW(arena, double, count);
    if (!values || !weights)
        return error_no_memory(error);
    for (int i = 0; i < count; i++) {
        values[i] = first + i;
        weights[i] = i == 0 ? at_first : weights[i - 1] * (a + b * values[i - 1]) / values[i];
    }
    return law_from_atoms((Atoms){count, values, weights}, arena, law, error);
}

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    eta[0] = -theta[0];
    eta[1] = log(theta[0]);
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_of_counts(noise, theta[0], 0, arena, law, error);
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
    return law_of_counts(noise, posterior->parameters[SHAPE] * ratio, ratio, arena, law, error);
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
