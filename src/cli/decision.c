#include "cli/decision.h"

#include <stdio.h>

#include "cli/json.h"

/* The fewest of any learned noise, since missing cells can make them differ. */
static double observation_count(const Belief *belief) {
    double fewest = -1;
    for (int i = 0; i < belief->count; i++)
        if (belief->noises[i].prior && (fewest < 0 || belief->about[i].evidence.count < fewest))
            fewest = belief->about[i].evidence.count;
    return larger(0, fewest);
}

static const char *label_of(const Noise *noise, int entry, Arena *arena) {
    const char *label = belief_label(noise, entry, arena);
    return label ? label : "";
}

static void json_variables(Json *json, const char *key, const Policy *policy, int first,
                           int count) {
    json_open(json, key, '{');
    for (int i = first; i < first + count; i++)
        json_number(json, policy->model.variables[i].name, policy->z[i]);
    json_close(json, '}');
}

static void print_json(const Policy *policy, const Belief *belief, double seconds, Arena *arena) {
    const Progress *progress = &policy->agent.progress;
    Json json = {0};
    json_open(&json, NULL, '{');
    json_text(&json, "method", policy->method->name);
    json_variables(&json, "state", policy, 0, policy->model.states);
    json_variables(&json, "control", policy, policy->model.states, policy->model.controls);
    json_number(&json, "lower_bound", policy->lower);
    json_flag(&json, "is_bound", method_gives_bound(policy->method));
    json_estimate(&json, "upper_bound", policy->upper);
    json_number(&json, "observations", observation_count(belief));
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
    json_number(&json, "seconds", seconds);
    json_close(&json, '}');
}

static void print_variables(const char *title, const Policy *policy, int first, int count) {
    for (int i = first; i < first + count; i++)
        printf("%-13s%s = %.6g\n", i == first ? title : "", policy->model.variables[i].name,
               policy->z[i]);
}

static void print_noise(const Policy *policy, const Belief *belief, int i, Arena *arena) {
    const Noise *noise = &belief->noises[i];
    const Knowledge *knowledge = &belief->about[i];
    printf("%-13s%s: ", i == 0 ? "noise" : "", noise->name);
    if (noise->prior)
        printf("%s; the posterior after %.0f observations has", noise->family->name,
               knowledge->evidence.count);
    else
        printf("follows its truth");
    for (int entry = 0; entry < noise_posterior_count(noise); entry++)
        printf("%s %s %.6g", entry == 0 ? "" : ",", label_of(noise, entry, arena),
               knowledge->posterior.parameters[entry]);
    printf("; expected value %.6g\n", forecast_laws(policy->agent.forecast)[i].mean);
}

static void print_text(const Policy *policy, const Belief *belief, double seconds, Arena *arena) {
    const Progress *progress = &policy->agent.progress;
    print_variables("state", policy, 0, policy->model.states);
    print_variables("control", policy, policy->model.states, policy->model.controls);
    for (int i = 0; i < belief->count; i++)
        print_noise(policy, belief, i, arena);
    if (policy->method->solver == SOLVER_EXACT) {
        printf("value        %.8g, in closed form\n", policy->lower);
        return;
    }
    if (method_gives_bound(policy->method))
        printf("lower bound  %.8g, for the scenario problem\n", policy->lower);
    else
        printf("value        %.8g, which is no bound, since the scenarios were redrawn\n",
               policy->lower);
    printf("upper bound  %.8g, the policy's cost, in [%.8g, %.8g] at 95%%\n", policy->upper.mean,
           policy->upper.low, policy->upper.high);
    printf("solver       %s after %d iterations, with %d cuts (%d reused), in %.2g s\n",
           progress->converged ? "converged" : "NOT converged", progress->iterations,
           progress->cuts, progress->cuts_reused, seconds);
}

bool decision_print(const Policy *policy, const Belief *belief, double seconds, bool as_json,
                    Error *error) {
    Arena arena = {0};
    (as_json ? print_json : print_text)(policy, belief, seconds, &arena);
    bool ok = !arena.failed || error_no_memory(error);
    arena_free(&arena);
    return ok;
}
