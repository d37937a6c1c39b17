/* Gamma noise, with a numerical posterior. */
#include <float.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "base/incomplete.h"
#include "belief/grid.h"

enum { SHAPE, SCALE };

/* GSL's incomplete gamma function loses its accuracy at larger shapes. */
static const Key truth_keys[] = {{"shape", {0.01, 1e4}}, {"scale", {0, INFINITY}}, {0}};
static const Key posterior_keys[] = {{.name = "shape_mean"},
                                     {.name = "shape_sd"},
                                     {.name = "scale_mean"},
                                     {.name = "scale_sd"},
                                     {0}};

typedef struct {
    double shape, p;
} Level;

static double beyond_level(double logarithm, void *context) {
    const Level *level = context;
    return level->p < 0.5 ? gsl_sf_gamma_inc_P(level->shape, exp(logarithm)) - level->p
                          : 1 - level->p - gsl_sf_gamma_inc_Q(level->shape, exp(logarithm));
}

/* gsl_cdf_gamma_Pinv returns NaN in the tails, so this brackets the root: P(ξ < x) ≤ x^k/Γ(k + 1)
 * gives the low end, and a Chernoff bound the high one. */
static double gamma_quantile(const Law *law, double p) {
    double shape = law->shape;
    Interval bracket = {(log(p) + gsl_sf_lngamma(shape + 1)) / shape - 1e-3,
                        log(shape + 9 * sqrt(shape) + 40)};
    if (bracket.low < -600)
        return larger(DBL_MIN, law->scale * exp(bracket.low));
    return law->scale * exp(find_root(beyond_level, &(Level){shape, p}, bracket, 1e-13));
}

static double gamma_excess(const Law *law, double z) {
    if (z <= 0)
        return law->mean - z;
    return law->mean * gsl_sf_gamma_inc_Q(law->shape + 1, z / law->scale) -
           z * gsl_sf_gamma_inc_Q(law->shape, z / law->scale);
}

static double gamma_draw(const Law *law, Random *random) {
    return larger(DBL_MIN, gsl_ran_gamma(&random->gsl, law->shape, law->scale));
}

static void measure(const Noise *noise UNUSED, double value, double origin UNUSED,
                    double *statistics) {
    statistics[0] = value;
    statistics[1] = log(value);
}

static void natural(const Noise *noise UNUSED, const double *theta, double origin UNUSED,
                    double *eta) {
    eta[0] = -theta[SHAPE] * log(theta[SCALE]) - gsl_sf_lngamma(theta[SHAPE]);
    eta[1] = -1 / theta[SCALE];
    eta[2] = theta[SHAPE];
}

static double log_survival(const Noise *noise UNUSED, const double *theta, double value,
                           double factor UNUSED) {
    return log_gamma_above(theta[SHAPE], value / theta[SCALE]);
}

/* Any shape, and the scales that then give a mean within a few powers of ten of the data's. */
static void vague_ranges(const Evidence *evidence, double *ranges) {
    Interval shapes = truth_keys[SHAPE].limits;
    double mean = evidence->sums[0] / evidence->count;
    copy(ranges,
         (double[]){shapes.low, shapes.high, mean / shapes.high / 10,
                    10 * mean * evidence_openness(evidence) / shapes.low},
         4);
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena UNUSED, Law *law,
                   Error *error UNUSED) {
    static const LawKind kind = {gamma_quantile, gamma_excess, gamma_draw};
    *law = (Law){&kind, theta[SHAPE] * theta[SCALE], .scale = theta[SCALE], .shape = theta[SHAPE]};
    return true;
}

const Family family_gamma = {
    .name = "gamma",
    .support = SUPPORT_POSITIVE,
    .truth_keys = truth_keys,
    .posterior_keys = posterior_keys,
    .statistics = 2,
    .outer = SHAPE,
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
