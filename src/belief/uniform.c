/* Uniform noise, which is never learned. */
#include <math.h>

#include "belief/family.h"

enum { MIN, MAX };

static const Key truth_keys[] = {{"min", {-1e100, 1e100}}, {"max", {-1e100, 1e100}}, {0}};

static double uniform_quantile(const Law *law, double p) {
    return law->location + p * law->scale;
}

static double uniform_excess(const Law *law, double z) {
    double above = larger(0, law->location + law->scale - z);
    return z <= law->location ? law->mean - z : above * (above / law->scale) / 2;
}

static const char *objection(const double *theta) {
    return theta[MIN] < theta[MAX] ? NULL : "min must be below max";
}

static bool law_at(const Noise *noise UNUSED, const double *theta, Arena *arena UNUSED, Law *law,
                   Error *error UNUSED) {
    static const LawKind kind = {.quantile = uniform_quantile, .excess = uniform_excess};
    *law = (Law){&kind, (theta[MIN] + theta[MAX]) / 2, .location = theta[MIN],
                 .scale = theta[MAX] - theta[MIN]};
    return true;
}

const Family family_uniform = {
    .name = "uniform",
    .support = SUPPORT_REAL,
    .truth_keys = truth_keys,
    .objection = objection,
    .law = law_at,
};
