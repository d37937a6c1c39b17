/* The regularised incomplete gamma and beta functions, as logarithms, so that they stay accurate
 * however far out in a tail. GSL's underflow there, and lose digits at large shapes. */
#ifndef BASE_INCOMPLETE_H
#define BASE_INCOMPLETE_H

/* log P(X ≤ x) and log P(X ≥ x), for X gamma with this shape and a scale of 1. */
double log_gamma_below(double shape, double x);
double log_gamma_above(double shape, double x);

/* log P(X ≤ x), for X beta. It takes the odds x/(1 − x), which keep their digits at both ends. */
double log_beta_below(double a, double b, double odds);

#endif
