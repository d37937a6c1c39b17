#include "cli/decision.h"

#include <stdio.h>

#include "cli/cli.h"
#include "cli/json.h"
#include "cli/listing.h"

/* The fewest of any learned noise, since missing cells can make them differ. Its periods and
 * regimes count together. */
static double observation_count(const Model *model, const Belief *belief) {
    int name_of[MAX_NOISES];
    double totals[MAX_DIMENSION + 1] = {0}, fewest = INFINITY;
    bool is_learned[MAX_DIMENSION + 1] = {0};
    for (int i = 0; i < model->noises; i++)
        name_of[i] = model->noise_name_count; /* the transitions */
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        for (int n = 0; n < model->noise_name_count; n++)
            name_of[model->steps[s].noises[n]] = n;
    for (int i = 0; i < model->noises; i++) {
        totals[name_of[i]] += belief->about[i].evidence.count;
        is_learned[name_of[i]] |= belief->noises[i].prior != NULL;
    }
    for (int n = 0; n <= model->noise_name_count; n++)
        fewest = is_learned[n] ? smaller(totals[n], fewest) : fewest;
    return isinf(fewest) ? 0 : fewest;
}

static const char *label_of(const Noise *noise, int entry, Arena *arena) {
    const char *label = belief_label(noise, entry, arena);
    return label ? label : "";
}

static void json_variables(Json *json, const char *key, const Variable *variables,
                           const double *values, int count) {
    json_open(json, key, '{');
    for (int i = 0; i < count; i++)
        json_number(json, variables[i].name, values[i]);
    json_close(json, '}');
}

static void json_decisions(Json *json, const Decision *decision) {
    const Policy *policy = decision->policy;
    const Model *model = policy->given;
    const Calendar *calendar = &model->calendar;
    int first = model->states + model->controls;
    if (calendar->period_names)
        json_text(json, "period",
                  calendar->period_names[calendar_period(calendar, policy->situation)]);
    if (calendar->regime_names)
        json_text(json, "regime",
                  calendar->regime_names[calendar_regime(calendar, policy->situation)]);
    json_variables(json, "state", model->variables, policy->z, model->states);
    json_variables(json, "control", model->variables + model->states, policy->z + model->states,
                   model->controls);
    if (decision->has_recourse)
        json_variables(json, "recourse", model->variables + first, policy->z + first,
                       model->recourse);
    json_variables(json, "marginal_value", model->variables, policy->slopes, model->states);
}

static void json_data_error(Json *json, DataError found) {
    if (isnan(found.sd)) {
        json_number(json, "data_error", NAN);
        return;
    }
    json_open(json, "data_error", '{');
    json_number(json, "sd", found.sd);
    json_number(json, "low", found.low);
    json_number(json, "high", found.high);
    json_close(json, '}');
}

static void json_warnings(Json *json, const Warnings *warnings) {
    json_open(json, "warnings", '[');
    for (int w = 0; w < warnings->count; w++) {
        json_open(json, NULL, '{');
        json_text(json, "kind", warning_names[warnings->items[w].kind]);
        json_text(json, "message", warnings->items[w].message);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_json(const Decision *decision, Arena *arena) {
    const Policy *policy = decision->policy;
    const Belief *belief = decision->belief;
    const Progress *progress = &policy->agent.progress;
    Json json = {0};
    json_open(&json, NULL, '{');
    json_text(&json, "method", policy->method->name);
    json_decisions(&json, decision);
    json_number(&json, "lower_bound", policy->lower);
    json_flag(&json, "is_bound", method_gives_bound(policy->method));
    json_estimate(&json, "upper_bound", policy->evaluation.residual);
    json_flag(&json, "certified", policy->evaluation.is_certified);
    json_estimate(&json, "policy_cost", policy->under_laws.cost);
    json_number(&json, "scenarios", progress->scenarios);
    json_data_error(&json, policy->data_error);
    json_number(&json, "observations", observation_count(policy->given, belief));
    json_open(&json, "posterior", '{');
    for (int i = 0; i < belief->count; i++) {
        const Noise *noise = &belief->noises[i];
        if (!noise->prior)
            continue;
        json_open(&json, noise->name, '{');
        json_number(&json, "observations", belief->about[i].evidence.count);
        for (int entry = 0; entry < noise_posterior_count(noise); entry++)
            json_number(&json, label_of(noise, entry, arena),
                        belief->about[i].posterior.parameters[entry]);
        json_close(&json, '}');
    }
    json_close(&json, '}');
    json_number(&json, "iterations", progress->iterations);
    json_number(&json, "cuts", progress->cuts);
    json_number(&json, "cuts_reused", progress->cuts_reused);
    json_flag(&json, "converged", progress->converged);
    json_number(&json, "seconds", decision->seconds);
    json_warnings(&json, &policy->warnings);
    json_close(&json, '}');
}

static void print_decisions(const Decision *decision) {
    const Policy *policy = decision->policy;
    const Model *model = policy->given;
    int first = model->states + model->controls;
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
    const Belief *belief = decision->belief;
    const NoiseShape *shape = &decision->policy->given->shapes[i];
    const Noise *noise = &belief->noises[shape->lead];
    const Knowledge *knowledge = &belief->about[shape->lead];
    printf("%-13s%s: ", title, belief->noises[i].name);
    if (!noise->prior)
        printf("follows its truth");
    else if (shape->dimension > 1)
        printf("joint %s, after %.0f observations", noise->family->name, knowledge->evidence.count);
    else
        printf("%s; the posterior after %.0f observations has", noise->family->name,
               knowledge->evidence.count);
    for (int entry = 0; shape->dimension == 1 && entry < noise_posterior_count(noise); entry++)
        printf("%s %s %.6g", entry == 0 ? "" : ",", label_of(noise, entry, arena),
               knowledge->posterior.parameters[entry]);
    if (noise->role != NOISE_TRANSITION)
        printf("; expected value %.6g", forecast_laws(decision->policy->agent.forecast)[i].mean);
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

static void print_data_error(const Policy *policy, const Belief *belief) {
    DataError found = policy->data_error;
    printf("  data       ");
    if (!belief_learns_anything(belief))
        printf("none: the noise is taken as known\n");
    else if (isnan(found.sd))
        printf("not measured\n");
    else
        printf("given %.0f observations, the true least cost lies between %.4g and %.4g, at 95%%\n",
               observation_count(policy->given, belief), found.low, found.high);
}

static void print_text(const Decision *decision, Arena *arena) {
    const Policy *policy = decision->policy;
    const Belief *belief = decision->belief;
    const Model *model = policy->given;
    const Progress *progress = &policy->agent.progress;
    print_decisions(decision);
    print_cost(policy);
    listing_print("marginal", model->variables, policy->slopes, model->states);
    printf("\nHow far that cost may be off:\n");
    print_data_error(policy, belief);
    print_scenario_error(policy);
    print_solver_error(policy);
    printf("\n");
    for (int n = 0; n < model->noise_name_count; n++)
        print_noise(decision, n == 0 ? "noise" : "",
                    model_step(model, policy->situation)->noises[n], arena);
    if (model->calendar.transition_noise >= 0)
        print_noise(decision, "regimes",
                    model->calendar.transition_noise +
                        calendar_regime(&model->calendar, policy->situation),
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
    (as_json ? print_json : print_text)(decision, &arena);
    bool ok = !arena.failed || error_no_memory(error);
    arena_free(&arena);
    for (int w = 0; w < policy->warnings.count; w++)
        cli_note("warning: %s", policy->warnings.items[w].message);
    return ok;
}
