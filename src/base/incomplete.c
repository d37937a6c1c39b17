/* Each function is summed on the side of the mean where it converges: DLMF 8.7.1, 8.9.2, 8.17.22.
 */
#include "base/incomplete.h"

#include <math.h>

/* Near the mean, the terms that are needed grow with the root of the shape. */
enum { MOST_TERMS = 1000000 };
static const double LAST_TERM = 1e-15;

static double log_gamma(double x) {
    int sign;
    return lgamma_r(x, &sign);
}

/* Lentz's evaluation of b₀ + a₁/(b₁ + a₂/(b₂ + …)). Starts as {b₀, b₀, 0}. */
typedef struct {
    double value, numerator, denominator;
} Fraction;

static double off_zero(double x) {
    return x == 0 ? 1e-300 : x;
}

/* Returns the relative change. */
static double extend(Fraction *fraction, double a, double b) {
    fraction->numerator = off_zero(b + a / fraction->numerator);
    fraction->denominator = 1 / off_zero(b + a * fraction->denominator);
    double ratio = fraction->numerator * fraction->denominator;
    fraction->value *= ratio;
    return fabs(ratio - 1);
}

static double log_complement(double logarithm) {
    return logarithm > -M_LN2 ? log(-expm1(logarithm)) : log1p(-exp(logarithm));
}

double log_gamma_below(double shape, double x) {
    if (x > shape + 1)
        return log_complement(log_gamma_above(shape, x));
    double term = 1, sum = 1;
    for (int n = 1; n < MOST_TERMS && term > LAST_TERM * sum; n++) {
        term *= x / (shape + n);
        sum += term;
    }
    return shape * log(x) - x - log_gamma(shape + 1) + log(sum);
}

double log_gamma_above(double shape, double x) {
    if (!(x > shape + 1))
        return log_complement(log_gamma_below(shape, x));
    double first = x + 1 - shape, change = 1;
    Fraction fraction = {first, first, 0};
    for (int n = 1; n < MOST_TERMS && change > LAST_TERM; n++)
        change = extend(&fraction, n * (shape - n), first + 2 * n);
    return shape * log(x) - x - log_gamma(shape) - log(fraction.value);
}

static double log_beta_by_fraction(double a, double b, double odds) {
    double x = odds / (1 + odds), change = 1;
    Fraction fraction = {1, 1, 0};
    for (int m = 0; m < MOST_TERMS && change > LAST_TERM; m++) {
        double place = a + 2 * m;
        change = extend(&fraction, -(a + m) * (a + b + m) * x / (place * (place + 1)), 1);
        change += extend(&fraction, (m + 1) * (b - m - 1) * x / ((place + 1) * (place + 2)), 1);
    }
    return a * log(x) - b * log1p(odds) - log(a * fraction.value) + log_gamma(a + b) -
           log_gamma(a) - log_gamma(b);
}

double log_beta_below(double a, double b, double odds) {
    return odds < (a + 1) / (b + 1) ? log_beta_by_fraction(a, b, odds)
                                    : log_complement(log_beta_by_fraction(b, a, 1 / odds));
}
