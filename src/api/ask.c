/* The public functions that ask a solved policy about any state. */
#include "api/handles.h"
#include "decision/paths.h"
#include "lp/visit.h"

/* What a call hands to the work that it does in lp_visit. */
typedef struct {
    Policy *policy;
    const double *noise;
    double *z, *slopes;
    const Paths *paths;
} Call;

static bool visit_to_act(void *context, Error *error) {
    const Call *call = context;
    Agent *agent = &call->policy->agent;
    return agent_act_in(agent, call->policy->situation, call->z, error) &&
           (!call->noise ||
            agent_react(agent, call->policy->situation, call->z, call->noise, error));
}

static bool take_question(const eboc_policy *policy, const double *state, double *z, Error *error) {
    if (!is_solved(policy, error))
        return false;
    const Model *model = &policy->study->model;
    return policy_take_state(model, state ? state : model->initial, z, error);
}

eboc_status eboc_policy_control(eboc_policy *policy, const double *state, double *control,
                                eboc_error *error) {
    Error cause;
    double z[MAX_VARIABLES];
    bool ok = is_given(control, "control", &cause) && take_question(policy, state, z, &cause) &&
              lp_visit(visit_to_act, &(Call){&policy->policy, .z = z}, &cause);
    if (ok)
        copy(control, z + policy->policy.model.states, policy->policy.model.controls);
    return finish(ok, &cause, error);
}

eboc_status eboc_policy_recourse(eboc_policy *policy, const double *state, const double *noise,
                                 double *recourse, eboc_error *error) {
    Error cause;
    double z[MAX_VARIABLES];
    bool ok = is_given(noise, "noise", &cause) && is_given(recourse, "recourse", &cause) &&
              take_question(policy, state, z, &cause) &&
              lp_visit(visit_to_act, &(Call){&policy->policy, .noise = noise, .z = z}, &cause);
    if (ok)
        copy(recourse, z + policy->policy.model.states + policy->policy.model.controls,
             policy->policy.model.recourse);
    return finish(ok, &cause, error);
}

eboc_status eboc_policy_value(eboc_policy *policy, const double *state, double *value,
                              eboc_error *error) {
    Error cause;
    double z[MAX_DIMENSION];
    bool ok = is_given(value, "value", &cause) && take_question(policy, state, z, &cause);
    if (ok)
        *value = agent_value_in(&policy->policy.agent, policy->policy.situation, z);
    return finish(ok, &cause, error);
}

static bool visit_for_slopes(void *context, Error *error) {
    const Call *call = context;
    return agent_slopes(&call->policy->agent, call->policy->situation, call->z, call->slopes,
                        error);
}

eboc_status eboc_policy_marginal_value(eboc_policy *policy, const double *state, double *slopes,
                                       eboc_error *error) {
    Error cause;
    double z[MAX_VARIABLES];
    bool ok =
        is_given(slopes, "slopes", &cause) && take_question(policy, state, z, &cause) &&
        lp_visit(visit_for_slopes, &(Call){&policy->policy, .z = z, .slopes = slopes}, &cause);
    return finish(ok, &cause, error);
}

static bool visit_to_simulate(void *context, Error *error) {
    const Call *call = context;
    return paths_simulate(call->policy, call->paths, error);
}

eboc_status eboc_policy_simulate(eboc_policy *policy, const double *state, int paths, int steps,
                                 uint64_t seed, double *rows, eboc_error *error) {
    Error cause;
    double z[MAX_DIMENSION];
    bool ok = ((paths > 0 && steps > 0) ||
               FAIL(&cause, EBOC_BAD_INPUT, "paths and steps must be at least 1, but are %d and %d",
                    paths, steps)) &&
              is_given(rows, "rows", &cause) && take_question(policy, state, z, &cause) &&
              visit_with_stop(
                  policy, visit_to_simulate,
                  &(Call){&policy->policy, .paths = &(Paths){z, paths, steps, seed, rows}}, &cause);
    return finish(ok, &cause, error);
}

static bool find_quantiles(const Policy *policy, int noise, const double *probabilities,
                           size_t count, double *quantiles, Error *error) {
    if (noise < 0 || noise >= policy->model.noises)
        return FAIL(error, EBOC_BAD_INPUT, "the model has no noise with the index %d", noise);
    for (size_t i = 0; i < count; i++)
        if (!(probabilities[i] > 0 && probabilities[i] < 1))
            return FAIL(error, EBOC_BAD_INPUT,
                        "a probability must lie strictly between 0 and 1, but is %g",
                        probabilities[i]);
    Arena arena = {0};
    Law law;
    bool ok = policy_law(policy, noise, &arena, &law, error);
    for (size_t i = 0; ok && i < count; i++)
        quantiles[i] = law_quantile(&law, probabilities[i]);
    arena_free(&arena);
    return ok;
}

eboc_status eboc_policy_quantiles(const eboc_policy *policy, int noise, const double *probabilities,
                                  size_t count, double *quantiles, eboc_error *error) {
    Error cause;
    bool ok = is_solved(policy, &cause) &&
              (count == 0 || (is_given(probabilities, "probabilities", &cause) &&
                              is_given(quantiles, "quantiles", &cause))) &&
              find_quantiles(&policy->policy, noise, probabilities, count, quantiles, &cause);
    return finish(ok, &cause, error);
}
