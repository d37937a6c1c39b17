/* Solving LPs in a thread that is not ours, and that may use GLPK itself. */
#ifndef LP_VISIT_H
#define LP_VISIT_H

#include "base/error.h"

/* Runs the work in a GLPK environment of its own, and leaves none behind. The problems that outlive
 * it are parked, as by lp_leave_thread. */
bool lp_visit(bool (*work)(void *context, Error *error), void *context, Error *error);

#endif
