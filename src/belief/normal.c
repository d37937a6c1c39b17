/* Normal noise. The belief is normal-inverse-gamma: σ² ~ InverseGamma(shape, scale) and
 * μ | σ² ~ N(mean, σ²/count). It predicts by Student's law with 2·shape degrees of freedom. With
 * censored values the posterior is numerical, and those four numbers only summarise it. */
#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_erf.h>
#include <math.h>

#include "base/estimate.h"
#include "base/statistics.h"
#include "belief/grid.h"

enum { MEAN, SD };
enum { COUNT = 1, SHAPE, SCALE };

/* A censored posterior lies within this many of the data's deviations, and within this factor of
 * one. */
static const double SEARCH_REACH = 1e5;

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

static double log_survival(const Noise *noise UNUSED, const double *theta, double value,
                           double factor UNUSED) {
    return gsl_sf_log_erfc((value - theta[MEAN]) / theta[SD] / M_SQRT2) - M_LN2;
}

static double log_prior(const Noise *noise, const double *theta) {
    const double *prior = noise->prior;
    double offset = theta[MEAN] - prior[MEAN];
    return -(2 * prior[SHAPE] + 1) * log(theta[SD]) -
           (prior[SCALE] + prior[COUNT] * offset * offset / 2) / (theta[SD] * theta[SD]);
}

static void fit_exact_values(const Evidence *evidence, double *theta) {
    double offset = evidence->sums[0] / evidence->count;
    theta[MEAN] = evidence->origin + offset;
    theta[SD] = sqrt(larger(0, evidence->sums[1] / evidence->count - offset * offset));
}

static void search_ranges(const Noise *noise, const Evidence *evidence, double *ranges) {
    const double *prior = noise->prior;
    Moments all = {.squares = 2 * prior[SCALE]};
    double sample[2];
    if (evidence->count > 0) {
        fit_exact_values(evidence, sample);
        all = (Moments){evidence->count, sample[MEAN],
                        all.squares + evidence->count * sample[SD] * sample[SD]};
    }
    for (int i = 0; i < evidence->censored.count; i++)
        moments_add_weighted(&all, evidence->censored.rows[i].value,
                             evidence->censored.rows[i].weight);
    moments_add_weighted(&all, prior[MEAN], prior[COUNT]);
    double sd = larger(sqrt(all.squares / all.count),
                       sqrt(DBL_EPSILON) * (all.mean == 0 ? 1 : fabs(all.mean)));
    copy(ranges,
         (double[]){all.mean - SEARCH_REACH * sd, all.mean + SEARCH_REACH * sd, sd / SEARCH_REACH,
                    sd * SEARCH_REACH},
         4);
}

static void fit(const Noise *noise, const Evidence *evidence, double *theta) {
    if (evidence->censored.count > 0)
        grid_fit(noise, evidence, theta);
    else
        fit_exact_values(evidence, theta);
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena, Law *law,
                   Error *error) {
    static const LawKind kind = {.quantile = normal_quantile, .excess = normal_excess};
    *law = (Law){.kind = &kind, .mean = theta[MEAN], .scale = theta[SD]};
    return theta[SD] > 0 || law_from_point(theta[MEAN], arena, law, error);
}

/* The conjugate belief with the same mean and variance of the precision, and of μ under its weight.
 */
static void summarise(const Grid *grid, double *belief) {
    Moments precision = {0}, mean = {0};
    for (int node = 0; node < GRID_NODES; node++) {
        double own = 1 / (grid->theta[node][SD] * grid->theta[node][SD]);
        moments_add_weighted(&precision, own, grid->weights[node]);
        moments_add_weighted(&mean, grid->theta[node][MEAN], grid->weights[node] * own);
    }
    belief[MEAN] = mean.mean;
    belief[COUNT] = 1 / mean.squares;
    belief[SCALE] = precision.mean / precision.squares;
    belief[SHAPE] = precision.mean * belief[SCALE];
}

/* Censored values do not thin the upper tail, which has the degrees of freedom of the others. */
static bool update_on_grid(const Noise *noise, const Evidence *evidence, Arena *arena,
                           Posterior *posterior, Error *error) {
    double freedom = 2 * noise->prior[SHAPE] + evidence->count;
    posterior->detail = arena_copy(arena, &freedom, 1, sizeof freedom);
    if (!posterior->detail)
        return error_no_memory(error);
    if (!grid_update(noise, evidence, arena, posterior, error))
        return false;
    summarise(posterior->grid, posterior->parameters);
    return true;
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                   Error *error) {
    if (evidence->censored.count > 0)
        return update_on_grid(noise, evidence, arena, posterior, error);
    const double *prior = noise->prior;
    double *after = posterior->parameters, n = evidence->count, sample[2] = {0};
    if (n > 0)
        fit_exact_values(evidence, sample);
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
    double freedom = posterior->grid ? *(const double *)posterior->detail : 2 * belief[SHAPE];
    double scale = sqrt(belief[SCALE] / belief[SHAPE] * (1 + 1 / belief[COUNT]));
    if (!(freedom > 1))
        return FAIL(error, EBOC_BAD_INPUT,
                    "the predictive distribution of %s has no mean, so no value exists: twice the "
                    "prior's shape plus the number of observations is %g, and must exceed 1",
                    noise->name, freedom);
    if (posterior->grid) {
        bool ok = grid_predict(noise, posterior, arena, law, error);
        law->tail_index = freedom;
        return ok;
    }
    if (freedom > 1e7) /* beyond GSL's Student quantile, and normal to seven digits */
        return law_at(noise, (double[]){belief[MEAN], scale}, arena, law, error);
    *law = (Law){.kind = &kind,
                 .mean = belief[MEAN],
                 .scale = scale,
                 .shape = freedom,
                 .tail_index = freedom};
    return true;
}

bool normal_law_or_student(const Noise *noise, double mean, double scale, double freedom,
                           Arena *arena, Law *law, Error *error) {
    if (freedom == 0 || scale == 0)
        return law_at(noise, (double[]){mean, scale}, arena, law, error);
    Posterior posterior = {
        .parameters = (double[]){mean, INFINITY, freedom / 2, scale * scale * freedom / 2}};
    return predict(noise, &posterior, arena, law, error);
}

static void draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    if (posterior->grid) {
        grid_draw(noise, posterior, random, theta);
        return;
    }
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
    .outer = SD,
    .search_ranges = search_ranges,
    .log_prior = log_prior,
    .log_survival = log_survival,
    .measure = measure,
    .natural = natural,
    .fit = fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
