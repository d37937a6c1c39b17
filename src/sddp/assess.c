#include "sddp/assess.h"

#include "base/tuning.h"
#include "sddp/bound/evaluation.h"
#include "sddp/bound/simulation.h"

/* Independent estimates add, and so do the squares of their distances to each end. */
static Estimate add_estimates(Estimate a, Estimate b) {
    double mean = a.mean + b.mean;
    return (Estimate){mean, mean - hypot(a.mean - a.low, b.mean - b.low),
                      mean + hypot(a.high - a.mean, b.high - b.mean)};
}

static Estimate widened(Estimate estimate, double margin) {
    return (Estimate){estimate.mean, estimate.low - margin, estimate.high + margin};
}

/* With no residuals an interval has no width, and must still allow for rounding. */
static double rounding_of(const Trainer *trainer) {
    return LEAST_TOLERANCE * fabs(trainer_value(trainer)) +
           NEGLIGIBLE_VALUE * policy_graph_value_scale(&trainer->graph);
}

static Estimate cost_of(const Trainer *trainer, Estimate gap) {
    double value = trainer_value(trainer);
    return widened((Estimate){value + gap.mean, value + gap.low, value + gap.high},
                   rounding_of(trainer));
}

static Estimate gap_from(const EnsembleSums *sums, int count) {
    double gaps[ENSEMBLE_REPLICATES];
    for (int r = 0; r < count; r++)
        gaps[r] = sums[r].residuals + sums[r].scenario_error;
    return count > 1 ? skewed_estimate(gaps, count) : NO_ESTIMATE;
}

static double proved_gap(const Trainer *trainer) {
    return trainer->certificate.has_upper ? trainer->certificate.upper - trainer_value(trainer)
                                          : INFINITY;
}

/* Training cuts away the gap that ensembles see, so what it leaves is disproportionately what they
 * do not. The top of an interval that no certificate backs is therefore raised by this share of the
 * allowed gap; see docs/method.md. */
static const double UNSEEN_GAP = 0.25;

static double unseen_gap(const Trainer *trainer) {
    double allowed = policy_graph_allowed_gap(&trainer->graph);
    return proved_gap(trainer) <= allowed ? 0 : UNSEEN_GAP * allowed;
}

/* A policy that costs this share less than the lower bound, at 95%, shows that bound to be wrong.
 * Noise does not come near it. */
static const double REFUTING_SHARE = 1e-3;

static bool measure_gap(Trainer *trainer, Random *random, Estimate *gap, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    double proved = proved_gap(trainer), allowed = policy_graph_allowed_gap(graph);
    double least_refuting = REFUTING_TOLERANCES * larger(allowed, policy_graph_least_gap(graph));
    *gap = (Estimate){proved, smaller(0, proved), proved};
    if (!graph->floor_is_assumed && proved < -least_refuting)
        return FAIL(error, EBOC_NUMERICAL_FAILURE,
                    "rounding has put the lower bound, %.9g, above a proved upper one, %.9g",
                    trainer_value(trainer), trainer->certificate.upper);
    if (graph->states == 1 && proved <= allowed) /* simulation would only add its own noise */
        return true;
    EnsembleSums sums[ENSEMBLE_REPLICATES];
    int count;
    if (trainer->course.is_confirmed)
        *gap = trainer->course.gap;
    else if (!evaluate_under_scenarios(&trainer->walker, proved <= allowed, random, sums, &count,
                                       error))
        return false;
    else if (count > 1 || isinf(proved))
        *gap = gap_from(sums, count);
    if (!graph->floor_is_assumed && method_gives_bound(trainer->method) &&
        gap->high < -larger(REFUTING_SHARE * fabs(trainer_value(trainer)), least_refuting))
        return FAIL(error, EBOC_NUMERICAL_FAILURE,
                    "rounding has put the lower bound, %.9g, above a policy's cost, %.9g",
                    trainer_value(trainer), trainer_value(trainer) + gap->mean);
    bool is_refuted = gap->low > allowed || gap->mean > REFUTING_TOLERANCES * allowed;
    trainer->progress.converged &= !is_refuted;
    return true;
}

/* A mesh that could not close proves a bound too loose to be of use. */
static bool takes_certificate(const Trainer *trainer, Estimate gap) {
    double useful =
        REFUTING_TOLERANCES * larger(gap.high, policy_graph_allowed_gap(&trainer->graph));
    return trainer->certificate.has_upper &&
           (trainer->graph.states == 1 || proved_gap(trainer) <= useful);
}

static bool simulate_paths(Sddp *sddp, Random *random, Estimate *cost, Error *error) {
    Moments costs = {0};
    for (int left = horizon_paths(sddp->trainers->graph.layout->discount, EVALUATION_STEPS,
                                  EVALUATION_PATHS);
         left > 0; left--) {
        double sum = 0;
        for (int p = 0; p < sddp->count; p++)
            if (!simulate_path(&sddp->trainers[p].walker, random, &sum, error))
                return false;
        moments_add(&costs, sum);
    }
    *cost = moments_estimate(&costs);
    return true;
}

bool assess_under_scenarios(Sddp *sddp, bool simulate, Random *random, Evaluation *evaluation,
                            Error *error) {
    *evaluation = (Evaluation){.simulation = NO_ESTIMATE, .is_certified = true};
    double proved = 0, unseen = 0;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        Estimate gap;
        if (!measure_gap(trainer, random, &gap, error))
            return false;
        evaluation->residual = add_estimates(evaluation->residual, cost_of(trainer, gap));
        unseen += unseen_gap(trainer);
        evaluation->is_certified &= takes_certificate(trainer, gap);
        evaluation->allowed += policy_graph_allowed_gap(&trainer->graph);
        proved += trainer->certificate.upper + rounding_of(trainer);
    }
    evaluation->residual.high += unseen;
    /* The top then serves twice: for this policy at 95%, and for the optimum for certain. */
    if (evaluation->is_certified)
        evaluation->residual.high = larger(evaluation->residual.high, proved);
    return !simulate || simulate_paths(sddp, random, &evaluation->simulation, error);
}

static bool scenarios_are_exact(const Sddp *sddp) {
    for (int p = 0; p < sddp->count; p++)
        for (int n = 0; n < sddp->trainers[p].graph.count; n++)
            if (!sddp->trainers[p].graph.nodes[n].problem->scenarios.is_exact)
                return false;
    return true;
}

/* If training has converged, residuals beyond the tolerance lie at states that no scenario leads
 * to.
 */
static Estimate scenario_error_from(const Trainer *trainer, const EnsembleSums *sums, int count) {
    Moments errors = {0};
    for (int r = 0; r < count; r++) {
        double unexplained = larger(
            0, sums[r].residuals - REFUTING_TOLERANCES * policy_graph_allowed_gap(&trainer->graph));
        moments_add(&errors,
                    sums[r].scenario_error + (trainer->progress.converged ? unexplained : 0));
    }
    return count > 1 ? moments_estimate(&errors) : NO_ESTIMATE;
}

/* Twice what the slices of a sum of noises lose of the value of ten pooled demands. */
static const double CONVOLUTION_ERROR = 2e-5;

bool assess_under_laws(Sddp *sddp, const Evaluation *evaluation, Random *random,
                       LawEvaluation *under_laws, Error *error) {
    *under_laws = (LawEvaluation){0};
    if (scenarios_are_exact(sddp)) {
        under_laws->cost = evaluation->residual;
        return true;
    }
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        EnsembleSums sums[ENSEMBLE_REPLICATES];
        int count;
        bool is_approximate,
            is_brief = proved_gap(trainer) <= policy_graph_allowed_gap(&trainer->graph);
        if (!evaluate_under_laws(&trainer->walker, is_brief, random, sums, &count, &is_approximate,
                                 error))
            return false;
        for (int r = 0; r < count; r++) {
            under_laws->dead_end_chance += sums[r].dead_end_weight / count;
            if (sums[r].dead_end_weight > 0)
                under_laws->dead_end = sums[r].dead_end;
        }
        Estimate cost = cost_of(trainer, gap_from(sums, count));
        if (is_approximate)
            cost = widened(cost, CONVOLUTION_ERROR * fabs(cost.mean));
        cost.high += unseen_gap(trainer);
        under_laws->cost = add_estimates(under_laws->cost, cost);
        under_laws->scenario_error =
            add_estimates(under_laws->scenario_error, scenario_error_from(trainer, sums, count));
    }
    return true;
}
