#include "decision/decision_json.h"

#include "base/json.h"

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

bool decision_write_json(const Decision *decision, FILE *stream, Error *error) {
    Arena arena = {0};
    const Policy *policy = decision->policy;
    const Belief *belief = decision->logbook->belief;
    const Progress *progress = &policy->agent.progress;
    Json json = {.stream = stream};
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
    json_number(&json, "observations", decision_observations(decision));
    json_open(&json, "posterior", '{');
    for (int i = 0; i < belief->count; i++) {
        const Noise *noise = &belief->noises[i];
        if (!noise_learns(noise))
            continue;
        json_open(&json, noise->learned_as, '{');
        json_number(&json, "observations", belief->about[i].seen);
        if (belief->about[i].censored > 0)
            json_number(&json, "censored", belief->about[i].censored);
        if (noise->memory != 0)
            json_number(&json, "memory", belief->about[i].half_life);
        for (int entry = 0; entry < noise_posterior_count(noise); entry++)
            json_number(&json, decision_label(noise, entry, &arena),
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
    bool ok = !arena.failed || error_no_memory(error);
    arena_free(&arena);
    return ok;
}
