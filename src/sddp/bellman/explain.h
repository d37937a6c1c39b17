/* Why a stage problem has no solution. Both functions set the error and return false. The
 * artificial box must be off. */
#ifndef SDDP_BELLMAN_EXPLAIN_H
#define SDDP_BELLMAN_EXPLAIN_H

#include "sddp/bellman/stage_lp.h"

/* `limits` are the LP's bounds on z, and `path` is where to write the LP, or NULL. */
bool explain_infeasible(StageLp *stage_lp, const Interval *limits, bool state_is_free,
                        const char *path, Error *error);
bool explain_unbounded(StageLp *stage_lp, int variable, double direction, const char *path,
                       Error *error);

#endif
