/* Joint normal noise, and its exponential. The belief is normal-inverse-Wishart, with 2·shape + k −
 * 1 degrees of freedom and the matrix 2·scale, so that it predicts by Student's law with 2·shape
 * degrees of freedom.
 *
 * The exponential of Student's law has no mean. The lognormal family predicts by the normal law of
 * the same covariance instead. */
#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "belief/family.h"
#include "belief/joint_law.h"

/* What follows the mean in a prior or a posterior. */
enum { COUNT, SHAPE, SCALE };

enum { MOST_ENTRIES = MAX_JOINT_NORMAL * MAX_JOINT_NORMAL };

static bool is_logarithmic(const Noise *noise) {
    return noise->family->support == SUPPORT_POSITIVE;
}

/* The statistics are measured from the prior's mean. */
static void measure_row(const Noise *noise, const double *row, double *statistics) {
    int k = 1 + noise->followers;
    for (int c = 0; c < k; c++)
        statistics[c] = (is_logarithmic(noise) ? log(row[c]) : row[c]) - noise->prior[c];
    for (int e = 0; e < k * k; e++)
        statistics[k + e] = statistics[e / k] * statistics[e % k];
}

static void fit(const Noise *noise, const Evidence *evidence, double *theta) {
    int k = 1 + noise->followers;
    for (int c = 0; c < k; c++)
        theta[c] = evidence->sums[c] / evidence->count;
    for (int e = 0; e < k * k; e++)
        theta[k + e] = evidence->sums[k + e] / evidence->count - theta[e / k] * theta[e % k];
    add_scaled(theta, 1, noise->prior, k);
}

/* The covariance, or Student's scale matrix, is factor · spread. */
static bool elliptical_law(const Noise *noise, const double *mean, const double *spread,
                           double factor, double freedom, Arena *arena, Law *law, Error *error) {
    int k = 1 + noise->followers;
    double *directions = ARENA_NEW(arena, double, k *k), variances[MAX_JOINT_NORMAL];
    Law *marginals = ARENA_NEW(arena, Law, k), *coordinates = ARENA_NEW(arena, Law, k);
    if (arena->failed)
        return error_no_memory(error);
    for (int e = 0; e < k * k; e++)
        directions[e] = factor * (spread[e] + spread[e % k * k + e / k]) / 2;
    cholesky_rows(directions, k, variances);
    for (int c = 0; c < k; c++) {
        double scale = sqrt(larger(0, variances[c]));
        bool ok = is_logarithmic(noise) ? family_lognormal.law(noise, (double[]){mean[c], scale},
                                                               arena, &marginals[c], error)
                                        : normal_law_or_student(noise, mean[c], scale, freedom,
                                                                arena, &marginals[c], error);
        if (!ok || !normal_law_or_student(noise, 0, 1, freedom > 0 ? freedom + c : 0, arena,
                                          &coordinates[c], error))
            return false;
    }
    JointLaw joint = {k,
                      .coordinate_count = k,
                      .coordinates = coordinates,
                      .location = arena_copy(arena, mean, (size_t)k, sizeof *mean),
                      .directions = directions,
                      .freedom = freedom,
                      .is_logarithmic = is_logarithmic(noise)};
    return law_from_joint(joint, marginals, arena, law, error);
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return elliptical_law(noise, theta, theta + 1 + noise->followers, 1, 0, arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena UNUSED,
                   Posterior *posterior, Error *error UNUSED) {
    int k = 1 + noise->followers;
    const double *prior = noise->prior + k, *sums = evidence->sums;
    double *after = posterior->parameters + k;
    after[COUNT] = prior[COUNT] + evidence->count;
    after[SHAPE] = prior[SHAPE] + evidence->count / 2;
    for (int c = 0; c < k; c++)
        posterior->parameters[c] = noise->prior[c] + sums[c] / after[COUNT];
    for (int e = 0; e < k * k; e++)
        after[SCALE + e] =
            prior[SCALE + e] + (sums[k + e] - sums[e / k] * sums[e % k] / after[COUNT]) / 2;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    const double *belief = posterior->parameters + 1 + noise->followers;
    double freedom = 2 * belief[SHAPE], factor = (1 + 1 / belief[COUNT]) / belief[SHAPE];
    if (!is_logarithmic(noise))
        return elliptical_law(noise, posterior->parameters, belief + SCALE, factor, freedom, arena,
                              law, error);
    if (!(freedom > 2))
        return FAIL(error, EBOC_BAD_INPUT,
                    "the logarithm of %s has no predictive variance: twice the prior's shape plus "
                    "the number of observations is %g, and must exceed 2",
                    noise->name, freedom);
    return elliptical_law(noise, posterior->parameters, belief + SCALE,
                          factor * freedom / (freedom - 2), 0, arena, law, error);
}

/* Bartlett: if 2·scale = DᵀD, and AAᵀ is standard Wishart with A lower triangular, the covariance
 * is BᵀB with B = A⁻¹D. */
static void draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    int k = 1 + noise->followers;
    const double *belief = posterior->parameters + k;
    double root[MOST_ENTRIES], scratch[MAX_JOINT_NORMAL];
    for (int e = 0; e < k * k; e++)
        root[e] = 2 * belief[SCALE + e];
    cholesky_rows(root, k, scratch);
    copy(theta, posterior->parameters, k);
    fill(theta + k, 0, row_at(k, k));
    for (int r = 0; r < k; r++) {
        double *row = root + row_at(r, k);
        for (int earlier = 0; earlier < r; earlier++)
            add_scaled(row, gsl_ran_ugaussian(&random->gsl), root + row_at(earlier, k), k);
        double diagonal =
            sqrt(larger(DBL_MIN, gsl_ran_chisq(&random->gsl, 2 * belief[SHAPE] + k - 1 - r)));
        for (int c = 0; c < k; c++)
            row[c] /= diagonal;
        add_scaled(theta, gsl_ran_ugaussian(&random->gsl) / sqrt(belief[COUNT]), row, k);
        for (int c = 0; c < k; c++)
            add_scaled(theta + k + row_at(c, k), row[c], row, k);
    }
}

#define JOINT_FAMILY(its_name, its_support)                                                        \
    {                                                                                              \
        .name = (its_name), .support = (its_support), .measure_row = measure_row, .fit = fit,      \
        .law = law_at, .update = update, .predict = predict, .draw = draw                          \
    }

const Family family_joint_normal = JOINT_FAMILY("normal", SUPPORT_REAL);
const Family family_joint_lognormal = JOINT_FAMILY("lognormal", SUPPORT_POSITIVE);
