/* Why a stage problem has no solution. */
#ifndef SDDP_BELLMAN_EXPLAIN_H
#define SDDP_BELLMAN_EXPLAIN_H

#include "sddp/bellman/bellman.h"

/* Turns an answer that is infeasible or unbounded into an error, and returns false. It writes the
 * LP to `path`, unless that is NULL. */
bool explain_failure(const Stage *stage, const Query *query, Workspace *workspace,
                     const Answer *answer, const char *path, Error *error);

#endif
