/* Whether censoring hides what a decision needs, and whether values that are taken for demand look
 * like sales. */
#ifndef CHECK_CENSORING_H
#define CHECK_CENSORING_H

#include "check/free_fit.h"

/* For the sample of this noise name. */
bool check_censoring(const Sample *sample, int name, const FreeFit *fits, Warnings *warnings,
                     Error *error);

/* For data that were recorded under the model's own ceilings, as those of a backtest were not. */
void check_sales_are_marked(const Data *data, Warnings *warnings);

#endif
