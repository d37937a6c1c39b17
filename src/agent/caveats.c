#include "agent/caveats.h"

#include <stdio.h>

#include "agent/effort.h"

/* A smaller chance of a state where the model is not defined is not worth a warning. */
static const double NEGLIGIBLE_CHANCE = 1e-9;

static Phrase describe_gap(double value, const Evaluation *evaluation) {
    Phrase phrase = {0};
    double gap = evaluation->residual.high - value;
    if (!isfinite(gap))
        phrase_list(&phrase, "it is not known how far the policy is from the best");
    else if (value == 0)
        phrase_list(&phrase, "the policy may cost up to %.3g more than the best", gap);
    else
        phrase_list(&phrase, "the policy may cost up to %.3g (%.2g%%) more than the best", gap,
                    100 * gap / fabs(value));
    return phrase;
}

void caveats_of_solver(const Agent *agent, const Evaluation *evaluation, Warnings *warnings) {
    const Progress *progress = &agent->progress;
    const Method *method = &agent->setup.method;
    Phrase gap = describe_gap(agent_value(agent, agent->model->initial), evaluation);
    if (progress->is_untrained)
        warnings_add(warnings, WARNING_SOLVER,
                     "training was stopped early, before it had begun: the decision is untrained, "
                     "and may be far from the best");
    else if (progress->was_cut_short)
        warnings_add(warnings, WARNING_SOLVER,
                     "the search for the control ran out of rounds, so a better one may exist: %s",
                     gap.text);
    else if (progress->was_stopped)
        warnings_add(warnings, WARNING_SOLVER, "training was stopped early: %s", gap.text);
    else if (progress->is_unresolved)
        warnings_add(warnings, WARNING_SOLVER,
                     "a tolerance of %s is finer than the LP can resolve at this value: %s",
                     effort_describe(agent).text, gap.text);
    else if (!progress->converged && method->tolerance > 0)
        warnings_add(warnings, WARNING_SOLVER, "the tolerance of %s was not met%s: %s",
                     effort_describe(agent).text,
                     progress->iterations >= method->iterations ? " within the method's iterations"
                                                                : "",
                     gap.text);
    else if (isnan(evaluation->residual.mean))
        warnings_add(warnings, WARNING_SOLVER, "%s", gap.text);
}

void caveats_of_scenarios(const Agent *agent, const Evaluation *evaluation,
                          const LawEvaluation *under_laws, Warnings *warnings) {
    const Method *method = &agent->setup.method;
    if (agent->has_dropped_tails)
        warnings_add(
            warnings, WARNING_SCENARIOS,
            "the scenarios leave out the tails of the noise, where the model is not defined: %s",
            agent->tail_failure.message);
    else if (under_laws->dead_end_chance > NEGLIGIBLE_CHANCE)
        warnings_add(warnings, WARNING_SCENARIOS,
                     "with a discounted chance of about %.1g, the noise leads where no scenario "
                     "does and the model is "
                     "not defined: %s",
                     under_laws->dead_end_chance, under_laws->dead_end.message);
    Estimate found = under_laws->scenario_error;
    if (isnan(found.mean))
        warnings_add(warnings, WARNING_SCENARIOS,
                     "there was no time to measure the scenarios' error");
    double tolerance = method->tolerance > 0 ? method->tolerance : METHOD_DEFAULTS.tolerance;
    double value = fabs(agent_value(agent, agent->model->initial));
    double absolute = agent->absolute_tolerance > 0 ? agent->absolute_tolerance : tolerance * value;
    double allowed = larger(evaluation->allowed, absolute), most = larger(found.high, -found.low);
    if (!(most > allowed))
        return;
    const char *cure = !method_refines_scenarios(method)
                           ? "scenarios: auto, with sampling: strata, refines them"
                       : agent->progress.was_stopped ? "more time would refine them"
                                                     : "they cannot be refined further";
    /* Refinement measures the error of a single noise by quadrature, which a sample's doubt cannot
     * overrule. It does not see all of the error of several. */
    bool is_settled = agent->progress.converged && forecast_slices_singly(agent->forecast);
    double percent = 100 / fabs(under_laws->cost.mean);
    if ((found.low > 0 || found.high < 0) && fabs(found.mean) > allowed)
        warnings_add(warnings, WARNING_SCENARIOS,
                     "the %d scenarios %s the policy's cost by %.3g (%.2g%%), which is more than "
                     "the tolerance; %s",
                     agent->progress.scenarios, found.mean > 0 ? "understate" : "overstate",
                     fabs(found.mean), percent * fabs(found.mean), cure);
    else if (!is_settled)
        warnings_add(warnings, WARNING_SCENARIOS,
                     "the %d scenarios may misjudge the policy's cost by up to %.3g (%.2g%%), "
                     "which is more than the tolerance; %s",
                     agent->progress.scenarios, most, percent * most, cure);
}
