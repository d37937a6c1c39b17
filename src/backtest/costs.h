/* What a trajectory paid in each step. It is worked out once every decision has been made. */
#ifndef BACKTEST_COSTS_H
#define BACKTEST_COSTS_H

#include "backtest/schedule.h"

/* `trajectory` holds the z of every step. The costs are not discounted. */
void costs_paid(const Schedule *schedule, const Data *data, const double *trajectory,
                double *costs);

#endif
