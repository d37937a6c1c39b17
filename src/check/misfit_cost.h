/* What a wrong predictive law costs, where the inventory's closed form makes that plain. */
#ifndef CHECK_MISFIT_COST_H
#define CHECK_MISFIT_COST_H

#include "check/free_fit.h"

/* A clause for a warning, with its own full stop before it. It is empty if the model has no closed
 * form, or the law's base stock does well on the data. */
Phrase misfit_cost(const Sample *sample, const FreeFit *fit);

#endif
