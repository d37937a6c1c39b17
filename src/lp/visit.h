/* Solving LPs in a thread that is not ours, and that may use GLPK itself. */
#ifndef LP_VISIT_H
#define LP_VISIT_H

#include "base/error.h"

/* Runs the work in a GLPK environment of its own, and leaves none behind. The problems that outlive
 * it are parked, as by lp_leave_thread. */
bool lp_visit(bool (*work)(void *context, Error *error), void *context, Error *error);

/* The same, but always in a new thread. Meanwhile the calling one attends to its host, about 100
 * times a second. The host's code thus never meets our environment, and keeps its own. */
bool lp_visit_attended(bool (*work)(void *context, Error *error), void *context,
                       void (*attend)(void *host), void *host, Error *error);

#endif
