/* The public functions check their arguments, and hand on to the modules below. */
#include "eboc/eboc.h"

#include <locale.h>
#include <stdlib.h>

#include "agent/policy.h"
#include "base/version.h"
#include "input/study_file.h"
#include "lp/visit.h"

struct eboc_model {
    Study *study;
};

struct eboc_belief {
    Belief *belief;
};

struct eboc_policy {
    const Study *study;
    Policy policy;
    Belief *without_data;
};

static eboc_status finish(bool ok, const Error *cause, eboc_error *error) {
    if (!ok && error)
        *error = *cause;
    return ok ? EBOC_OK : cause->status;
}

static bool is_given(const void *argument, const char *name, Error *error) {
    return argument || FAIL(error, EBOC_BAD_INPUT, "the argument '%s' is NULL", name);
}

const char *eboc_version(void) {
    return EBOC_VERSION;
}

/* The caller's locale may write 0,5, and strtod would follow it. */
static Study *read_in_c_locale(const char *path, Error *error) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        error_no_memory(error);
        return NULL;
    }
    locale_t callers = uselocale(plain);
    Study *study = study_file_read(path, NULL, 0, error);
    uselocale(callers);
    freelocale(plain);
    return study;
}

eboc_model *eboc_model_load(const char *path, eboc_error *error) {
    Error cause;
    eboc_model *model = calloc(1, sizeof *model);
    if ((model || error_no_memory(&cause)) && is_given(path, "path", &cause)) {
        model->study = read_in_c_locale(path, &cause);
        if (model->study)
            return model;
    }
    free(model);
    finish(false, &cause, error);
    return NULL;
}

void eboc_model_free(eboc_model *model) {
    if (model)
        study_free(model->study);
    free(model);
}

int eboc_model_count(const eboc_model *model, eboc_kind kind) {
    if (!model)
        return 0;
    const Model *own = &model->study->model;
    switch (kind) {
    case EBOC_STATE:
        return own->states;
    case EBOC_CONTROL:
        return own->controls;
    case EBOC_RECOURSE:
        return own->recourse;
    case EBOC_PERIOD:
        return own->calendar.period_names ? own->calendar.periods : 0;
    case EBOC_REGIME:
        return own->calendar.regime_names ? own->calendar.regimes : 0;
    default:
        return own->noises;
    }
}

const char *eboc_model_name(const eboc_model *model, eboc_kind kind, int index) {
    if (index < 0 || index >= eboc_model_count(model, kind))
        return NULL;
    const Model *own = &model->study->model;
    switch (kind) {
    case EBOC_STATE:
        return own->variables[index].name;
    case EBOC_CONTROL:
        return own->variables[own->states + index].name;
    case EBOC_RECOURSE:
        return own->variables[own->states + own->controls + index].name;
    case EBOC_PERIOD:
        return own->calendar.period_names[index];
    case EBOC_REGIME:
        return own->calendar.regime_names[index];
    default:
        return model->study->noises[index].name;
    }
}

eboc_belief *eboc_belief_create(const eboc_model *model, eboc_error *error) {
    Error cause;
    eboc_belief *belief = calloc(1, sizeof *belief);
    if ((belief || error_no_memory(&cause)) && is_given(model, "model", &cause)) {
        const Study *study = model->study;
        belief->belief = belief_create(study->noises, study->model.noises,
                                       study_needs_observations(study), &cause);
        if (belief->belief)
            return belief;
    }
    free(belief);
    finish(false, &cause, error);
    return NULL;
}

void eboc_belief_free(eboc_belief *belief) {
    if (belief)
        belief_free(belief->belief);
    free(belief);
}

static bool observe(Belief *belief, int index, const double *values, size_t count, Error *error) {
    if (index < 0 || index >= belief->count || !belief->noises[index].prior)
        return FAIL(error, EBOC_BAD_INPUT, "the model has no learned noise with the index %d",
                    index);
    const Noise *noise = &belief->noises[index];
    size_t width = 1 + (size_t)noise->followers;
    for (size_t i = 0; i < count; i++) {
        const char *objection = noise_row_objection(noise, values + i * width);
        if (objection)
            return FAIL(error, EBOC_BAD_INPUT,
                        "observation %zu, %g, is impossible for %s: its values are %s", i,
                        values[i * width], noise->name, objection);
    }
    for (size_t i = 0; i < count; i++)
        if (!belief_observe_row(belief, index, values + i * width, error))
            return false;
    return true;
}

eboc_status eboc_belief_observe(eboc_belief *belief, int noise, const double *values, size_t count,
                                eboc_error *error) {
    Error cause;
    return finish(is_given(belief, "belief", &cause) &&
                      (count == 0 || is_given(values, "values", &cause)) &&
                      observe(belief->belief, noise, values, count, &cause),
                  &cause, error);
}

eboc_policy *eboc_policy_create(const eboc_model *model, const char *method, eboc_error *error) {
    Error cause;
    eboc_policy *policy = calloc(1, sizeof *policy);
    if ((policy || error_no_memory(&cause)) && is_given(model, "model", &cause)) {
        const Study *study = policy->study = model->study;
        const Method *chosen = study_find_method(study, method, &cause);
        policy->policy = policy_of(&study->model, chosen, study->seed);
        if (chosen)
            policy->without_data = belief_without_data(study->noises, study->model.noises, &cause);
        if (policy->without_data)
            return policy;
    }
    free(policy);
    finish(false, &cause, error);
    return NULL;
}

void eboc_policy_free(eboc_policy *policy) {
    if (!policy)
        return;
    policy_free(&policy->policy);
    belief_free(policy->without_data);
    free(policy);
}

/* What a call hands to the work that it does in lp_visit. All that solves an LP must go there. */
typedef struct {
    Policy *policy;
    Belief *belief;
    const double *state, *noise;
    double *z;
} Call;

static bool visit_to_solve(void *context, Error *error) {
    const Call *call = context;
    return policy_solve(call->policy, call->belief, call->state, error);
}

static bool visit_to_measure(void *context, Error *error) {
    const Call *call = context;
    return policy_measure_data_error(call->policy, call->belief, error);
}

static bool visit_to_act(void *context, Error *error) {
    const Call *call = context;
    Agent *agent = &call->policy->agent;
    return agent_act_in(agent, call->policy->situation, call->z, error) &&
           (!call->noise ||
            agent_react(agent, call->policy->situation, call->z, call->noise, error));
}

static bool solve(Policy *policy, Belief *belief, const double *state, eboc_solution *solution,
                  Error *error) {
    Call call = {policy, belief, .state = state ? state : policy->given->initial};
    if (!lp_visit(visit_to_solve, &call, error))
        return false;
    if (solution)
        *solution = (eboc_solution){policy->lower,
                                    policy->evaluation.residual.mean,
                                    policy->evaluation.residual.low,
                                    policy->evaluation.residual.high,
                                    method_gives_bound(policy->method),
                                    policy->agent.progress.iterations,
                                    policy->agent.progress.converged};
    return true;
}

eboc_status eboc_policy_set_time(eboc_policy *policy, int period, int regime, eboc_error *error) {
    Error cause;
    if (!is_given(policy, "policy", &cause))
        return finish(false, &cause, error);
    const Calendar *calendar = &policy->study->model.calendar;
    bool ok = (period >= 0 && period < calendar_times(calendar) && regime >= 0 &&
               regime < calendar->regimes) ||
              FAIL(&cause, EBOC_BAD_INPUT,
                   "the period %d must be from 0 to %d, and the regime %d from 0 to %d", period,
                   calendar_times(calendar) - 1, regime, calendar->regimes - 1);
    if (ok)
        policy->policy.situation = calendar_start(calendar, period, regime);
    return finish(ok, &cause, error);
}

static bool fits(const eboc_belief *belief, const eboc_policy *policy, Error *error) {
    return belief->belief->noises == policy->study->noises ||
           FAIL(error, EBOC_BAD_INPUT, "the belief and the policy are of different models");
}

eboc_status eboc_policy_solve(eboc_policy *policy, eboc_belief *belief, const double *state,
                              eboc_solution *solution, eboc_error *error) {
    Error cause;
    bool ok = is_given(policy, "policy", &cause) && (!belief || fits(belief, policy, &cause)) &&
              solve(&policy->policy, belief ? belief->belief : policy->without_data, state,
                    solution, &cause);
    return finish(ok, &cause, error);
}

static bool is_solved(const eboc_policy *policy, Error *error) {
    return is_given(policy, "policy", error) &&
           (policy->policy.is_solved ||
            FAIL(error, EBOC_BAD_INPUT, "the policy has not been solved"));
}

eboc_status eboc_policy_cost(const eboc_policy *policy, eboc_cost *cost, eboc_error *error) {
    Error cause;
    bool ok = is_given(cost, "cost", &cause) && is_solved(policy, &cause);
    if (ok) {
        const Policy *own = &policy->policy;
        Estimate found = own->under_laws.cost;
        *cost = (eboc_cost){found.mean, found.low, found.high, own->agent.progress.scenarios,
                            own->evaluation.is_certified};
    }
    return finish(ok, &cause, error);
}

eboc_status eboc_policy_data_error(eboc_policy *policy, eboc_belief *belief,
                                   eboc_data_error *data_error, eboc_error *error) {
    Error cause;
    bool ok = is_given(data_error, "data_error", &cause) && is_solved(policy, &cause) &&
              (!belief || fits(belief, policy, &cause));
    if (ok) {
        Belief *own = belief ? belief->belief : policy->without_data;
        ok = belief_update(own, &cause) &&
             lp_visit(visit_to_measure, &(Call){&policy->policy, .belief = own}, &cause);
    }
    if (ok) {
        DataError found = policy->policy.data_error;
        *data_error = (eboc_data_error){found.sd, found.low, found.high};
    }
    return finish(ok, &cause, error);
}

const char *eboc_policy_warning(const eboc_policy *policy, int index, const char **kind) {
    if (!policy || !policy->policy.is_solved || index < 0 || index >= policy->policy.warnings.count)
        return NULL;
    if (kind)
        *kind = warning_names[policy->policy.warnings.items[index].kind];
    return policy->policy.warnings.items[index].message;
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
