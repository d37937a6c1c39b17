#include "check/tails.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Below this the law is as good as normal, and GSL's gamma function would lose its accuracy. */
static const double LEAST_SKEWNESS = 0.02;

double tail_of_score(double score, double skewness) {
    if (fabs(skewness) < LEAST_SKEWNESS)
        return gsl_cdf_ugaussian_Q(score);
    double shape = 4 / (skewness * skewness), x = shape + 2 * score / skewness;
    return skewness > 0 ? gsl_cdf_gamma_Q(x, shape, 1) : gsl_cdf_gamma_P(x, shape, 1);
}

double tail_of_chi_square(double statistic, double freedom) {
    return gsl_cdf_chisq_Q(statistic, freedom);
}

double tail_of_explained_share(double share, double used, double left) {
    return gsl_cdf_beta_Q(share, used / 2, left / 2);
}
