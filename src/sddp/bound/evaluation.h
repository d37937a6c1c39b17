/* How far one part's policy costs more than V̲ says, on fresh ensembles from the initial state. */
#ifndef SDDP_BOUND_EVALUATION_H
#define SDDP_BOUND_EVALUATION_H

#include "sddp/bound/ensemble.h"

/* Runs up to ENSEMBLE_REPLICATES, and counts them. If the watch strikes, those that have ended
 * stand. */
bool evaluate_under_scenarios(Walker *walker, bool is_brief, Random *random, EnsembleSums *sums,
                              int *count, Error *error);

/* The same under the laws themselves. Each replicate draws a stratified sample of them, for both
 * its paths and its expectations. `is_approximate` tells whether a sum of noises had to be rounded.
 */
bool evaluate_under_laws(Walker *walker, bool is_brief, Random *random, EnsembleSums *sums,
                         int *count, bool *is_approximate, Error *error);

#endif
