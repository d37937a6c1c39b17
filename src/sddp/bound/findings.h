/* What a measurement of the gap learns on its way. */
#ifndef SDDP_BOUND_FINDINGS_H
#define SDDP_BOUND_FINDINGS_H

#include "sddp/bellman/walker.h"
#include "sddp/bound/particles.h"

/* Starts as {0}. */
typedef struct {
    Particles candidates; /* for a cut, weighted by their share of the gap */
    Particles slopes; /* steeper than any cut's: each is a slope, and a state where V̲ may take it */
    Particles occupancy; /* the solved points, by their discounted weight */
} Findings;

void findings_free(Findings *findings);
void findings_clear(Findings *findings);

/* Whether a solve's cut is worth its time in the kernel; and whether its residual, too, is large
 * enough to make a trial point. */
bool answer_gains(const Walker *walker, const Answer *answer);
bool answer_needs_cut(const Walker *walker, const Answer *answer);

/* `residual` is 0 unless the point needs a cut. */
bool findings_note(Findings *findings, const PolicyGraph *graph, const Point *point, double weight,
                   double residual, Error *error);

#endif
