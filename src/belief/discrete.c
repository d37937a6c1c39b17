/* Noise with listed values. θ holds their probabilities, and the belief is Dirichlet. */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "belief/family.h"
#include "belief/joint_law.h"

static const Key truth_keys[] = {{"probabilities", {0, 1}}, {0}};
static const Key prior_keys[] = {{"counts", {0, INFINITY}}, {0}};

static void measure(const Noise *noise, double value, double origin UNUSED, double *statistics) {
    for (int i = 0; i < noise->value_count; i++)
        statistics[i] = value == noise->values[i];
}

static void measure_row(const Noise *noise, const double *row, double *statistics) {
    int dimension = 1 + noise->followers;
    fill(statistics, 1, (size_t)noise->value_count);
    for (int e = 0; e < noise->value_count * dimension; e++)
        statistics[e / dimension] *= row[e % dimension] == noise->values[e];
}

static void natural(const Noise *noise, const double *theta, double origin UNUSED, double *eta) {
    eta[0] = 0;
    for (int i = 0; i < noise->value_count; i++)
        eta[1 + i] = log(theta[i]);
}

static void fit(const Noise *noise, const Evidence *evidence, double *theta) {
    for (int i = 0; i < noise->value_count; i++)
        theta[i] = evidence->sums[i] / evidence->count;
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_from_rows((Atoms){noise->value_count, noise->values, theta}, 1 + noise->followers,
                         arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena UNUSED,
                   Posterior *posterior, Error *error UNUSED) {
    for (int i = 0; i < noise->value_count; i++)
        posterior->parameters[i] = noise->prior[i] + evidence->sums[i];
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    return law_at(noise, posterior->parameters, arena, law, error);
}

static void draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    gsl_ran_dirichlet(&random->gsl, (size_t)noise->value_count, posterior->parameters, theta);
}

const Family family_discrete = {
    .name = "discrete",
    .support = SUPPORT_LISTED,
    .truth_keys = truth_keys,
    .prior_keys = prior_keys,
    .posterior_keys = prior_keys,
    .measure = measure,
    .measure_row = measure_row,
    .natural = natural,
    .fit = fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
