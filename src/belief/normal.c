/* Normal noise. The belief is normal-inverse-gamma: σ² ~ InverseGamma(shape, scale) and
 * μ | σ² ~ N(mean, σ²/count). It predicts by Student's law with 2·shape degrees of freedom. */
#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/statistics.h"
#include "belief/family.h"

enum { MEAN, SD };
enum { COUNT = 1, SHAPE, SCALE };

static const Key truth_keys[] = {{"mean", {-INFINITY, INFINITY}}, {"sd", {0, INFINITY}}, {0}};
static const Key prior_keys[] = {{"mean", {-INFINITY, INFINITY}},
                                 {"count", {0, INFINITY}},
                                 {"shape", {0, INFINITY}},
                                 {"scale", {0, INFINITY}},
                                 {0}};

static double normal_quantile(const Law *law, double p) {
    return law->mean + law->scale * gsl_cdf_ugaussian_Pinv(p);
}

static double normal_excess(const Law *law, double z) {
    double t = (z - law->mean) / law->scale;
    return law->scale * (gsl_ran_ugaussian_pdf(t) - t * gsl_cdf_ugaussian_Q(t));
}

static double scaled_student_quantile(const Law *law, double p) {
    return law->mean + law->scale * student_quantile(p, law->shape);
}

static double student_excess(const Law *law, double z) {
    double t = (z - law->mean) / law->scale, freedom = law->shape;
    return law->scale * ((freedom + t * t) / (freedom - 1) * gsl_ran_tdist_pdf(t, freedom) -
                         t * gsl_cdf_tdist_Q(t, freedom));
}

static void measure(const Noise *noise UNUSED, double value, double origin, double *statistics) {
    statistics[0] = value - origin;
    statistics[1] = statistics[0] * statistics[0];
}

static void natural(const Noise *noise UNUSED, const double *theta, double origin, double *eta) {
    double offset = theta[MEAN] - origin, precision = 1 / (theta[SD] * theta[SD]);
    eta[0] = -offset * offset * precision / 2 - log(theta[SD] * sqrt(2 * M_PI));
    eta[1] = offset * precision;
    eta[2] = -precision / 2;
}

static void fit(const Noise *noise UNUSED, const Evidence *evidence, double *theta) {
    double offset = evidence->sums[0] / evidence->count;
    theta[MEAN] = evidence->origin + offset;
    theta[SD] = sqrt(larger(0, evidence->sums[1] / evidence->count - offset * offset));
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena, Law *law,
                   Error *error) {
    static const LawKind kind = {.quantile = normal_quantile, .excess = normal_excess};
    *law = (Law){.kind = &kind, .mean = theta[MEAN], .scale = theta[SD]};
    return theta[SD] > 0 || law_from_point(theta[MEAN], arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena UNUSED,
                   Posterior *posterior, Error *error UNUSED) {
    const double *prior = noise->prior;
    double *after = posterior->parameters, n = evidence->count, sample[2] = {0};
    if (n > 0)
        fit(noise, evidence, sample);
    double surprise = sample[MEAN] - prior[MEAN], trust = n / (prior[COUNT] + n);
    after[MEAN] = prior[MEAN] + trust * surprise;
    after[COUNT] = prior[COUNT] + n;
    after[SHAPE] = prior[SHAPE] + n / 2;
    after[SCALE] = prior[SCALE] +
                   (n * sample[SD] * sample[SD] + prior[COUNT] * trust * surprise * surprise) / 2;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    static const LawKind kind = {.quantile = scaled_student_quantile, .excess = student_excess};
    const double *belief = posterior->parameters;
    double freedom = 2 * belief[SHAPE];
    double scale = sqrt(belief[SCALE] / belief[SHAPE] * (1 + 1 / belief[COUNT]));
    if (!(freedom > 1))
        return FAIL(error, EBOC_BAD_INPUT,
                    "the predictive distribution of %s has no mean, so no value exists: twice the "
                    "prior's shape plus the number of observations is %g, and must exceed 1",
                    noise->name, freedom);
    if (freedom > 1e7) /* beyond GSL's Student quantile, and normal to seven digits */
        return law_at(noise, (double[]){belief[MEAN], scale}, arena, law, error);
    *law = (Law){.kind = &kind,
                 .mean = belief[MEAN],
                 .scale = scale,
                 .shape = freedom,
                 .tail_index = freedom};
    return true;
}

static void draw(const Noise *noise UNUSED, const Posterior *posterior, Random *random,
                 double *theta) {
    const double *belief = posterior->parameters;
    /* With a tiny shape, the draw can underflow. */
    theta[SD] =
        sqrt(belief[SCALE] / larger(sqrt(DBL_MIN), gsl_ran_gamma(&random->gsl, belief[SHAPE], 1)));
    theta[MEAN] = belief[MEAN] + gsl_ran_gaussian(&random->gsl, theta[SD] / sqrt(belief[COUNT]));
}

const Family family_normal = {
    .name = "normal",
    .support = SUPPORT_REAL,
    .truth_keys = truth_keys,
    .prior_keys = prior_keys,
    .posterior_keys = prior_keys,
    .statistics = 2,
    .measure = measure,
    .natural = natural,
    .fit = fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
