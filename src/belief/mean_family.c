#include "belief/mean_family.h"

#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>

const Key mean_keys[] = {{"mean", {0, INFINITY}}, {0}};
const Key shape_and_rate_keys[] = {{"shape", {0, INFINITY}}, {"rate", {0, INFINITY}}, {0}};

void mean_measure(const Noise *noise UNUSED, double value, double origin UNUSED,
                  double *statistics) {
    statistics[0] = value;
}

void mean_fit(const Noise *noise UNUSED, const Evidence *evidence, double *theta) {
    theta[0] = (evidence->sums[0] + tally_total(&evidence->censored)) / evidence_exposure(evidence);
}

double mean_draw_gamma(const Posterior *posterior, Random *random) {
    const double *gamma = posterior->parameters;
    return larger(DBL_MIN, gsl_ran_gamma(&random->gsl, gamma[SHAPE], 1 / gamma[RATE]));
}
