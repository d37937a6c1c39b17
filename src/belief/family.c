#include "belief/family.h"

#include <float.h>
#include <math.h>

#include "belief/joint_law.h"

/* A shelf that a solver has filled to a whole number may hold this much more. */
static const double CEILING_SLACK = 1e-5;

const Family *const families[] = {
    &family_exponential,       &family_poisson, &family_normal,
    &family_discrete,          &family_gamma,   &family_lognormal,
    &family_negative_binomial, &family_uniform, NULL,
};

/* A joint normal vector is a mean, `extra` numbers and a matrix. */
static int vector_length(const Noise *noise, const Key *keys, int extra) {
    if (noise->family->support == SUPPORT_LISTED)
        return noise->value_count;
    if (noise->followers > 0)
        return (1 + noise->followers) * (2 + noise->followers) + extra;
    int count = 0;
    while (keys[count].name)
        count++;
    return count;
}

int noise_parameter_count(const Noise *noise) {
    int k = 1 + noise->followers;
    return noise->family->has_lag ? k * (2 + k)
                                  : vector_length(noise, noise->family->truth_keys, 0);
}

int noise_statistic_count(const Noise *noise) {
    return noise->family->support == SUPPORT_LISTED || noise->followers > 0
               ? noise_parameter_count(noise)
               : noise->family->statistics;
}

int noise_posterior_count(const Noise *noise) {
    if (noise_learns(noise) && noise->family->has_lag)
        return (1 + noise->followers) * LAG_SUMMARIES;
    return noise_learns(noise) ? vector_length(noise, noise->family->posterior_keys, 2) : 0;
}

Interval noise_range(const Noise *noise, int component) {
    if (noise->family->has_lag)
        return (Interval){noise->family->support == SUPPORT_REAL ? -INFINITY : 0, INFINITY};
    const Law *truth =
        noise->truth.joint ? &noise->truth.joint->marginals[component] : &noise->truth;
    Interval range = {INFINITY, -INFINITY};
    for (int i = 0; i < (noise->prior ? noise->value_count : truth->atoms.count); i++) {
        double value = noise->prior ? noise->values[row_at(i, 1 + noise->followers) + component]
                                    : truth->atoms.values[i];
        range = (Interval){smaller(range.low, value), larger(range.high, value)};
    }
    if (range.low <= range.high)
        return range;
    if (noise->family == &family_uniform)
        return (Interval){truth->location, truth->location + truth->scale};
    Support support = noise->family->support;
    if (support == SUPPORT_REAL)
        return (Interval){-INFINITY, INFINITY};
    return (Interval){support == SUPPORT_POSITIVE ? DBL_MIN : 0, INFINITY};
}

const char *noise_objection(const Noise *noise, double value) {
    if (!(fabs(value) < 1e100))
        return "numbers of a size below 1e100";
    switch (noise->family->support) {
    case SUPPORT_NONNEGATIVE:
        return value >= 0 ? NULL : "never negative";
    case SUPPORT_POSITIVE:
        return value > 0 ? NULL : "above zero";
    case SUPPORT_COUNTS:
        return value >= 0 && value == floor(value) ? NULL : "whole numbers, never negative";
    case SUPPORT_LISTED:
        for (int i = 0; i < noise->value_count * (1 + noise->followers); i++)
            if (noise->values[i] == value)
                return NULL;
        return noise->role == NOISE_FOLLOWER ? NULL : "those listed under 'values'";
    default:
        return NULL;
    }
}

const char *noise_row_objection(const Noise *noise, const double *row) {
    for (int c = 0; c <= noise->followers; c++)
        if (noise_objection(noise, row[c]))
            return noise_objection(noise, row[c]);
    if (noise->followers == 0 || noise->family->support != SUPPORT_LISTED)
        return NULL;
    double matches[MAX_PARAMETERS];
    noise_measure(noise, row, 0, matches);
    return sum_of(matches, noise->value_count) > 0 ? NULL : "the rows listed under 'values'";
}

double noise_least_reaching(const Noise *noise, double ceiling) {
    Support support = noise->family->support;
    if (support == SUPPORT_COUNTS)
        return larger(0, ceil(ceiling - CEILING_SLACK));
    if (support != SUPPORT_LISTED)
        return support == SUPPORT_REAL ? ceiling : larger(0, ceiling);
    double least = INFINITY;
    for (int i = 0; i < noise->value_count; i++)
        if (noise->values[i] >= ceiling - CEILING_SLACK * smaller(1, fabs(ceiling)))
            least = smaller(least, noise->values[i]);
    return least;
}

static bool apply_factor(const Noise *noise, Arena *arena, Law *law, Error *error) {
    return noise_factor(noise) == 1 || noise->family->support == SUPPORT_COUNTS ||
           law_multiply(law, noise->factor, arena, error);
}

bool noise_law(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    return noise->family->law(noise, theta, arena, law, error) &&
           apply_factor(noise, arena, law, error);
}

bool noise_predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                   Error *error) {
    return noise->family->predict(noise, posterior, arena, law, error) &&
           apply_factor(noise, arena, law, error);
}

void noise_measure(const Noise *noise, const double *row, double origin, double *statistics) {
    if (noise->followers > 0)
        noise->family->measure_row(noise, row, statistics);
    else
        noise->family->measure(noise, *row, origin, statistics);
}

double noise_log_likelihood(const Noise *noise, const double *theta, const Evidence *evidence) {
    if (!noise->family->natural)
        return 0;
    double eta[1 + MAX_PARAMETERS];
    noise->family->natural(noise, theta, evidence->origin, eta);
    double sum = evidence->count * eta[0];
    for (int s = 0, count = noise_statistic_count(noise); s < count; s++)
        if (evidence->sums[s] != 0) /* an impossible value has η = −∞ */
            sum += eta[1 + s] * evidence->sums[s];
    for (int i = 0; i < evidence->censored.count; i++) {
        TallyRow row = evidence->censored.rows[i];
        sum += row.weight * noise->family->log_survival(noise, theta, row.value, row.factor);
    }
    for (int i = 0; i < evidence->rescaled.count; i++) {
        TallyRow row = evidence->rescaled.rows[i];
        sum += row.weight * noise->family->log_rescaling(theta, row.value, row.factor);
    }
    return sum;
}

double evidence_exposure(const Evidence *evidence) {
    double exposure = evidence->count;
    for (int i = 0; i < evidence->rescaled.count; i++)
        exposure += evidence->rescaled.rows[i].weight * (evidence->rescaled.rows[i].factor - 1);
    return exposure;
}
