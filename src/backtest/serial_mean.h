/* The mean of a series whose neighbouring values may be correlated. */
#ifndef BACKTEST_SERIAL_MEAN_H
#define BACKTEST_SERIAL_MEAN_H

#include "base/estimate.h"

/* The ends of the interval are NaN for a single value. */
Estimate serial_mean(const double *values, int count);

#endif
