/* The equal-weighted cosine estimate. For a stationary series x of length T, the projections
 *
 *     Λ_j = √(2/T) Σ_t x_t cos(π j (t + ½)/T),    j = 1, …, ν,
 *
 * and √T (x̄ − μ) tend to independent normals with the same, long-run, variance. So
 * √T (x̄ − μ)/√(mean of Λ²) is Student's with ν degrees of freedom. A short cycle, such as the
 * week's, all but cancels in every Λ, as it does in the mean. */
#include "backtest/serial_mean.h"

#include <gsl/gsl_cdf.h>

/* More cosines narrow the interval, but the faster ones miss slow swings. With ν = ∛T, the fastest
 * has a half wave of T^(2/3) steps: 25 of 100, and 100 of 1,000. */
static int cosine_count(int count) {
    return (int)cbrt(count + 0.5);
}

static double projection(const double *values, int count, double mean, int cosine) {
    double sum = 0;
    for (int t = 0; t < count; t++)
        sum += (values[t] - mean) * cos(M_PI * cosine * (t + 0.5) / count);
    return sqrt(2.0 / count) * sum;
}

Estimate serial_mean(const double *values, int count) {
    Moments moments = {0};
    for (int t = 0; t < count; t++)
        moments_add(&moments, values[t]);
    double mean = moments_mean(&moments), length = 0;
    if (count < 2)
        return (Estimate){mean, NAN, NAN};
    int cosines = cosine_count(count);
    for (int j = 1; j <= cosines; j++)
        length = hypot(length, projection(values, count, mean, j));
    double half = gsl_cdf_tdist_Pinv(0.975, cosines) * length / sqrt((double)cosines * count);
    return (Estimate){mean, mean - half, mean + half};
}
