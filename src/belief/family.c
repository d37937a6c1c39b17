#include "belief/family.h"

#include <float.h>
#include <math.h>

const Family *const families[] = {
    &family_exponential, &family_poisson,   &family_normal, &family_discrete,
    &family_gamma,       &family_lognormal, NULL,
};

static int vector_length(const Noise *noise, const Key *keys) {
    if (noise->family->support == SUPPORT_LISTED)
        return noise->value_count;
    int count = 0;
    while (keys[count].name)
        count++;
    return count;
}

int noise_parameter_count(const Noise *noise) {
    return vector_length(noise, noise->family->truth_keys);
}

int noise_statistic_count(const Noise *noise) {
    return noise->family->support == SUPPORT_LISTED ? noise->value_count
                                                    : noise->family->statistics;
}

int noise_posterior_count(const Noise *noise) {
    return noise->prior ? vector_length(noise, noise->family->posterior_keys) : 0;
}

Interval noise_range(const Noise *noise) {
    Atoms atoms =
        noise->prior ? (Atoms){noise->value_count, noise->values, NULL} : noise->truth.atoms;
    if (atoms.count > 0) {
        Interval range = {INFINITY, -INFINITY};
        for (int i = 0; i < atoms.count; i++)
            range = (Interval){smaller(range.low, atoms.values[i]),
                               larger(range.high, atoms.values[i])};
        return range;
    }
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
        for (int i = 0; i < noise->value_count; i++)
            if (noise->values[i] == value)
                return NULL;
        return "those listed under 'values'";
    default:
        return NULL;
    }
}

double noise_log_likelihood(const Noise *noise, const double *theta, const Evidence *evidence) {
    double eta[1 + MAX_PARAMETERS];
    noise->family->natural(noise, theta, evidence->origin, eta);
    double sum = evidence->count * eta[0];
    for (int s = 0, count = noise_statistic_count(noise); s < count; s++)
        if (evidence->sums[s] != 0) /* an impossible value has η = −∞ */
            sum += eta[1 + s] * evidence->sums[s];
    return sum;
}
