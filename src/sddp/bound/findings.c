#include "sddp/bound/findings.h"

void findings_free(Findings *findings) {
    particles_free(&findings->candidates);
    particles_free(&findings->slopes);
    particles_free(&findings->occupancy);
}

void findings_clear(Findings *findings) {
    particles_clear(&findings->candidates);
    particles_clear(&findings->slopes);
    particles_clear(&findings->occupancy);
}

/* Shares of the allowed residual. A gain below the first would add up to nothing, and residuals
 * below the second leave the gap well within the tolerance. */
static const double LEAST_GAIN = 1e-3, TRIAL_RESIDUAL = 0.3;

bool answer_gains(const Walker *walker, const Answer *answer) {
    double gain = answer->residual - (answer->upper - answer->lower);
    return gain > LEAST_GAIN * walker_allowed_residual(walker);
}

bool answer_needs_cut(const Walker *walker, const Answer *answer) {
    return answer->residual > TRIAL_RESIDUAL * walker_allowed_residual(walker) &&
           answer_gains(walker, answer);
}

bool findings_note(Findings *findings, const PolicyGraph *graph, const Point *point, double weight,
                   double residual, Error *error) {
    if (residual > 0 &&
        !particles_add_point(&findings->candidates, graph, point, weight * residual, error))
        return false;
    return particles_add_point(&findings->occupancy, graph, point, weight, error);
}
