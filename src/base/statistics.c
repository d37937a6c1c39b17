#include "base/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/incomplete.h"
#include "base/numeric.h"

SampleShape sample_shape(const double *values, size_t count) {
    SampleShape shape = {NAN, NAN, NAN};
    if (count > 0)
        shape.mean = gsl_stats_mean(values, 1, count);
    if (count > 1)
        shape.sd = gsl_stats_sd(values, 1, count);
    if (count > 2 && shape.sd > 0)
        shape.skewness = gsl_stats_skew(values, 1, count);
    return shape;
}

double sample_quantile(const double *ascending, size_t count, double p) {
    return gsl_stats_quantile_from_sorted_data(ascending, 1, count, p);
}

double standard_normal_probability(double score) {
    return gsl_cdf_ugaussian_P(score);
}

double standard_normal_quantile(double p) {
    return gsl_cdf_ugaussian_Pinv(p);
}

typedef struct {
    double log_tail, freedom;
} StudentTail;

/* P(T > t) is half the chance that a Beta(ν/2, 1/2) has odds below ν/t². Where those would
 * underflow, that chance goes with their power ν/2. */
static double tail_surplus(double log_t, void *context) {
    const StudentTail *tail = context;
    double log_odds = log(tail->freedom) - 2 * log_t, held = larger(log_odds, -600);
    return log_beta_below(tail->freedom / 2, 0.5, exp(held)) +
           tail->freedom / 2 * (log_odds - held) - M_LN2 - tail->log_tail;
}

/* Far out in a tail, GSL's iteration may fail or stop short. A quantile beyond all doubles is
 * infinite. */
double student_quantile(double p, double freedom) {
    const double far_tail = 1e-17;
    double tail = smaller(p, 1 - p), t = tail < far_tail ? NAN : gsl_cdf_tdist_Pinv(p, freedom);
    if (!isnan(t))
        return t;
    double log_t =
        find_root(tail_surplus, &(StudentTail){log(tail), freedom}, (Interval){-40, 710}, 1e-13);
    return copysign(isnan(log_t) ? INFINITY : exp(log_t), p - 0.5);
}
