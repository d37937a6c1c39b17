#include "base/estimate.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "base/numeric.h"
#include "base/tuning.h"

void moments_add_weighted(Moments *moments, double value, double weight) {
    if (weight == 0)
        return;
    double step = weight * (value - moments->mean);
    moments->count += weight;
    moments->mean += step / moments->count;
    moments->squares += step * (value - moments->mean);
}

void moments_add(Moments *moments, double value) {
    moments_add_weighted(moments, value, 1);
}

double moments_mean(const Moments *moments) {
    return moments->count > 0 ? moments->mean : NAN;
}

double moments_sd(const Moments *moments) {
    return moments->count > 1 ? sqrt(moments->squares / (moments->count - 1)) : NAN;
}

double moments_standard_error(const Moments *moments) {
    return moments->count > 1 ? moments_sd(moments) / sqrt(moments->count) : NAN;
}

Estimate moments_estimate(const Moments *moments) {
    double mean = moments_mean(moments), half = moments_standard_error(moments);
    if (half > 0)
        half *= gsl_cdf_tdist_Pinv(0.975, moments->count - 1);
    return (Estimate){mean, mean - half, mean + half};
}

Estimate skewed_estimate(const double *values, int count) {
    Moments moments = {0};
    double origin = 0;
    for (int i = 0; i < count; i++) {
        moments_add(&moments, values[i]);
        origin = smaller(values[i], origin);
    }
    Estimate plain = moments_estimate(&moments);
    double distance = plain.mean - origin;
    if (!(distance > 0))
        return plain;
    double factor = exp((plain.high - plain.mean) / distance);
    return (Estimate){plain.mean, origin + distance / factor, origin + distance * factor};
}

Horizon horizon_draw(double discount, Random *random) {
    int head = (int)ceil(1 / (1 - discount));
    int beyond = (int)(log(random_uniform(random)) / log(discount));
    return (Horizon){discount, head, head + beyond + 1};
}

double horizon_weight(const Horizon *horizon, int step) {
    if (step < horizon->head)
        return pow(horizon->discount, step);
    if (step < horizon->steps - 1)
        return 0;
    return pow(horizon->discount, horizon->head) / (1 - horizon->discount);
}

int horizon_paths(double discount, int steps, int least) {
    return larger_int(least, (int)(steps * (1 - discount) / 2));
}

int horizon_truncated(double discount) {
    return (int)ceil(log(NEGLECTED_WEIGHT) / log(discount));
}
