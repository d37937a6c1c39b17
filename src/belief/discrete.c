/* Noise with listed values. θ holds their probabilities, and the belief is Dirichlet.
 *
 * A Dirichlet belief gives each value an independent Beta hazard: its chance, given that no lower
 * one came. A censored value has passed the hazards below it, so those stay Beta (Connor and
 * Mosimann). The counts of such a posterior are its mean probabilities, times the weight behind
 * them. */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "belief/family.h"
#include "belief/joint_law.h"

static const Key truth_keys[] = {{"probabilities", {0, 1}}, {0}};
static const Key prior_keys[] = {{"counts", {0, INFINITY}}, {0}};

/* Without a prior, this count shares what lies beyond the last exact value equally. */
static const double VANISHING_COUNT = 1e-100;

typedef struct {
    int index; /* of the value */
    double stops, passes;
} Hazard;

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

static double log_survival(const Noise *noise, const double *theta, double value,
                           double factor UNUSED) {
    double chance = 0;
    for (int i = 0; i < noise->value_count; i++)
        chance += noise->values[i] >= value ? theta[i] : 0;
    return log(chance);
}

/* Lowest value first. `prior` may be NULL. Returns the weight behind them. */
static double find_hazards(const Noise *noise, const double *prior, const Evidence *evidence,
                           Hazard *hazards) {
    for (int i = 0; i < noise->value_count; i++) {
        int rank = 0;
        for (int other = 0; other < noise->value_count; other++)
            rank += noise->values[other] < noise->values[i];
        hazards[rank] = (Hazard){i, (prior ? prior[i] : VANISHING_COUNT) + evidence->sums[i], 0};
    }
    double above = 0;
    for (int rank = noise->value_count - 1, c = evidence->censored.count - 1; rank >= 0; rank--) {
        hazards[rank].passes = above;
        above += hazards[rank].stops;
        if (c >= 0 && evidence->censored.rows[c].value == noise->values[hazards[rank].index])
            above += evidence->censored.rows[c--].weight;
    }
    return above;
}

/* Deals out `total` by the hazards' means, or with `random`, by a draw of each. */
static void deal(const Hazard *hazards, int count, double total, Random *random, double *shares) {
    for (const Hazard *hazard = hazards; hazard < hazards + count; hazard++) {
        double share = random && hazard->passes > 0
                           ? gsl_ran_beta(&random->gsl, hazard->stops, hazard->passes)
                           : hazard->stops / (hazard->stops + hazard->passes);
        shares[hazard->index] = total * share;
        total *= 1 - share;
    }
}

/* With censored values, this is Kaplan and Meier's estimate. */
static void fit(const Noise *noise, const Evidence *evidence, double *theta) {
    Hazard hazards[MAX_DISCRETE_VALUES];
    if (evidence->censored.count > 0) {
        find_hazards(noise, NULL, evidence, hazards);
        deal(hazards, noise->value_count, 1, NULL, theta);
        return;
    }
    for (int i = 0; i < noise->value_count; i++)
        theta[i] = evidence->sums[i] / evidence->count;
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return law_from_rows((Atoms){noise->value_count, noise->values, theta}, 1 + noise->followers,
                         arena, law, error);
}

static bool update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                   Error *error) {
    for (int i = 0; i < noise->value_count; i++)
        posterior->parameters[i] = noise->prior[i] + evidence->sums[i];
    if (evidence->censored.count == 0)
        return true;
    Hazard *hazards = ARENA_NEW(arena, Hazard, noise->value_count);
    if (!hazards)
        return error_no_memory(error);
    double weight = find_hazards(noise, noise->prior, evidence, hazards);
    deal(hazards, noise->value_count, weight, NULL, posterior->parameters);
    posterior->detail = hazards;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    return law_at(noise, posterior->parameters, arena, law, error);
}

static void draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    if (posterior->detail)
        deal(posterior->detail, noise->value_count, 1, random, theta);
    else
        gsl_ran_dirichlet(&random->gsl, (size_t)noise->value_count, posterior->parameters, theta);
}

const Family family_discrete = {
    .name = "discrete",
    .support = SUPPORT_LISTED,
    .truth_keys = truth_keys,
    .prior_keys = prior_keys,
    .posterior_keys = prior_keys,
    .log_survival = log_survival,
    .measure = measure,
    .measure_row = measure_row,
    .natural = natural,
    .fit = fit,
    .law = law_at,
    .update = update,
    .predict = predict,
    .draw = draw,
};
