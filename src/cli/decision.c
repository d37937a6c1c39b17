#include "cli/decision.h"

#include <stdio.h>

#include "cli/cli.h"
#include "cli/listing.h"
#include "decision/decision_json.h"

static void print_decisions(const Decision *decision) {
    const Policy *policy = decision->policy;
    const Model *model = policy->given;
    int first = model->states + model->controls;
    if (policy->agent.progress.is_untrained)
        printf("UNTRAINED    do not act on this decision: there was no time to train for it\n");
    listing_print("decision", model->variables + model->states, policy->z + model->states,
                  model->controls);
    if (decision->has_recourse)
        listing_print("recourse", model->variables + first, policy->z + first, model->recourse);
    else if (model->controls == 0)
        printf(
            "decision     none before the noise is seen; --noise NAME=VALUE gives the recourse\n");
    listing_print("at", model->variables, policy->z, model->states);
    Phrase situation = situation_describe(&model->calendar, policy->situation);
    if (situation.text[0])
        printf("in           %s\n", situation.text);
}

/* The posterior of a joint noise is too long to read here. */
static void print_noise(const Decision *decision, const char *title, int i, Arena *arena) {
    const Belief *belief = decision->logbook->belief;
    const NoiseShape *shape = &decision->policy->given->shapes[i];
    const Noise *noise = &belief->noises[shape->lead];
    const Knowledge *knowledge = belief_about(belief, shape->lead);
    printf("%-13s%s: ", title, cli_shown(belief->noises[i].name).text);
    if (!noise->prior)
        printf("follows its truth");
    else if (noise->followers > 0)
        printf("joint %s, after %.0f observations", noise->family->name, knowledge->seen);
    else
        printf("%s; the posterior after %.0f observations has", noise->family->name,
               knowledge->seen);
    for (int entry = 0;
         noise->followers == 0 && entry < noise_posterior_count(noise - noise->borrows); entry++)
        printf("%s %s %.6g", entry == 0 ? "" : ",",
               cli_shown(decision_label(noise, entry, arena)).text,
               knowledge->posterior.parameters[entry]);
    if (knowledge->censored > 0)
        printf("; %.0f were censored", knowledge->censored);
    if (noise->prior && noise->memory != 0 && isinf(knowledge->half_life))
        printf("; none is forgotten");
    else if (noise->prior && noise->memory != 0)
        printf("; their weight halves in %g steps", knowledge->half_life);
    if (noise->factor > 0)
        printf("; times %g", noise->factor);
    Law law;
    Error no_memory; /* which the arena keeps */
    if (noise->role != NOISE_TRANSITION && policy_law(decision->policy, i, arena, &law, &no_memory))
        printf("; expected value %.6g", law.mean);
    printf("\n");
}

static void print_cost(const Policy *policy) {
    Estimate cost = policy->under_laws.cost;
    if (isfinite(cost.mean))
        printf("cost         %.6g: what this policy is expected to cost from now on, discounted\n",
               cost.mean);
    else if (method_gives_bound(policy->method))
        printf("cost         at least %.6g from now on, discounted\n", policy->lower);
    else
        printf("cost         about %.6g from now on, discounted\n", policy->lower);
}

/* An error, and its share of the cost. */
static Phrase amount(double size, double cost) {
    Phrase phrase = {0};
    if (isfinite(size / cost))
        phrase_list(&phrase, "%.2g (%.2g%%)", size, 100 * fabs(size / cost));
    else
        phrase_list(&phrase, "%.2g", size);
    return phrase;
}

static void print_solver_error(const Policy *policy) {
    const Evaluation *evaluation = &policy->evaluation;
    double gap = evaluation->residual.high - policy->lower;
    printf("  solver     ");
    if (!agent_has_cuts(&policy->agent))
        printf("none: this is the closed form\n");
    else if (!method_gives_bound(policy->method))
        printf("not known, since redrawn scenarios give no bound\n");
    else if (isnan(gap))
        printf("not measured\n");
    else
        printf("no other policy saves more than %s, %s\n", amount(gap, policy->lower).text,
               evaluation->is_certified ? "as a certificate proves" : "at 95% confidence");
}

static void print_scenario_error(const Policy *policy) {
    Estimate found = policy->under_laws.scenario_error;
    int count = policy->agent.progress.scenarios;
    printf("  scenarios  ");
    if (isnan(found.mean))
        printf("not measured\n");
    else if (found.low == 0 && found.high == 0)
        printf("none: the noise is taken as it is\n");
    else
        printf("planning on %d scenarios of the noise misjudges the cost by up to %s\n", count,
               amount(larger(found.high, -found.low), policy->under_laws.cost.mean).text);
}

static void print_data_error(const Decision *decision) {
    DataError found = decision->policy->data_error;
    printf("  data       ");
    if (!belief_learns_anything(decision->logbook->belief))
        printf("none: the noise is taken as known\n");
    else if (found.unfounded)
        printf("not known: too few observations of %s\n", cli_shown(found.unfounded->name).text);
    else if (isnan(found.sd))
        printf("not measured\n");
    else
        printf("given %.0f observations, the true least cost lies between %.4g and %.4g, at 95%%\n",
               decision_observations(decision), found.low, found.high);
}

static void print_text(const Decision *decision, Arena *arena) {
    const Policy *policy = decision->policy;
    const Model *model = policy->given;
    const Progress *progress = &policy->agent.progress;
    print_decisions(decision);
    print_cost(policy);
    listing_print("marginal", model->variables, policy->slopes, model->states);
    printf("\nHow far that cost may be off:\n");
    print_data_error(decision);
    print_scenario_error(policy);
    print_solver_error(policy);
    printf("\n");
    for (int n = 0; n < model->noise_name_count; n++)
        print_noise(decision, n == 0 ? "noise" : "",
                    model_step(model, policy->situation)->noises[n], arena);
    if (model->calendar.transition_noise >= 0)
        print_noise(decision, "regimes",
                    model->calendar.transition_noise +
                        calendar_row_after(&model->calendar, policy->situation),
                    arena);
    if (!agent_has_cuts(&policy->agent))
        return;
    Estimate upper = policy->evaluation.residual;
    if (method_gives_bound(policy->method))
        printf("lower bound  %.8g, under the scenarios\n", policy->lower);
    if (method_gives_bound(policy->method) && !isnan(upper.high))
        printf("upper bound  %.8g\n", upper.high);
    printf("training     %s after %d iterations, with %d cuts (%d reused); %.2g s in all\n",
           progress->converged ? "converged" : "NOT converged", progress->iterations,
           progress->cuts, progress->cuts_reused, decision->seconds);
}

bool decision_print(const Decision *decision, bool as_json, Error *error) {
    const Policy *policy = decision->policy;
    Arena arena = {0};
    if (!as_json)
        print_text(decision, &arena);
    bool ok = as_json ? decision_write_json(decision, stdout, error)
                      : !arena.failed || error_no_memory(error);
    arena_free(&arena);
    for (int w = 0; w < policy->warnings.count; w++)
        cli_note("warning: %s", policy->warnings.items[w].message);
    return ok;
}
