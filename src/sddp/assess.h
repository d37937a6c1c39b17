/* The whole policy's cost, from those of its parts. */
#ifndef SDDP_ASSESS_H
#define SDDP_ASSESS_H

#include "sddp/parts.h"

/* These are the Solver's. The first withdraws the convergence of any part that its evidence
 * refutes. */
bool assess_under_scenarios(Sddp *sddp, bool simulate, Random *random, Evaluation *evaluation,
                            Error *error);
bool assess_under_laws(Sddp *sddp, const Evaluation *evaluation, Random *random,
                       LawEvaluation *under_laws, Error *error);

#endif
