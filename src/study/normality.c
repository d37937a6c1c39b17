#include "study/normality.h"

#include <math.h>

#include "base/numeric.h"
#include "base/statistics.h"

static const double BIN_WIDTH = 0.25;

void normality_start(Normality *normality, int replications, Arena *arena) {
    *normality = (Normality){.empirical = ARENA_NEW(arena, double, replications),
                             .theoretical = ARENA_NEW(arena, double, replications)};
    if (arena->failed)
        return;
    fill(normality->empirical, NAN, (size_t)replications);
    fill(normality->theoretical, NAN, (size_t)replications);
}

void normality_add(Normality *normality, double standardised_error) {
    if (isfinite(standardised_error))
        normality->empirical[normality->count++] = standardised_error;
}

/* Kolmogorov's limit law, with Stephens's correction for a finite sample. */
static double kolmogorov_p(double distance, int count) {
    double x = distance * (sqrt(count) + 0.12 + 0.11 / sqrt(count)), sum = 0;
    if (x < 0.2)
        return 1;
    for (int k = 100; k >= 1; k--)
        sum = exp(-2 * x * x * k * k) - sum;
    return smaller(1, 2 * sum);
}

void normality_finish(Normality *normality) {
    int count = normality->count;
    const double *errors = normality->empirical;
    double distance = 0;
    sort_ascending(normality->empirical, (size_t)count);
    for (int bin = 0; bin <= HISTOGRAM_BINS; bin++)
        normality->edges[bin] = (bin - HISTOGRAM_BINS / 2.0) * BIN_WIDTH;
    fill(normality->density, count > 0 ? 0 : NAN, HISTOGRAM_BINS);
    for (int i = 0; i < count; i++) {
        double p = standard_normal_probability(errors[i]),
               bin = (errors[i] - normality->edges[0]) / BIN_WIDTH;
        normality->theoretical[i] = standard_normal_quantile((i + 0.5) / count);
        distance = larger(distance, larger(p - (double)i / count, (i + 1.0) / count - p));
        if (bin >= 0 && bin < HISTOGRAM_BINS)
            normality->density[(int)bin] += 1 / (count * BIN_WIDTH);
    }
    SampleShape shape = sample_shape(errors, (size_t)count);
    normality->mean = shape.mean;
    normality->sd = shape.sd;
    normality->skewness = shape.skewness;
    normality->ks_p = count > 1 ? kolmogorov_p(distance, count) : NAN;
}
