/* The public functions that solve, and that say how well. */
#include "api/handles.h"
#include "api/text_work.h"
#include "decision/decision_json.h"

/* What a call hands to the work that it does in lp_visit. */
typedef struct {
    Decision decision;
    const double *noise;
    double state[MAX_DIMENSION];
} Call;

static bool start_call(eboc_policy *policy, const eboc_belief *belief, const double *state,
                       Call *call, Error *error) {
    if (!is_given(policy, "policy", error))
        return false;
    if (belief && belief->logbook.study != policy->study)
        return FAIL(error, EBOC_BAD_INPUT, "the belief and the policy are of different models");
    *call = (Call){.decision = {.policy = &policy->policy,
                                .logbook = belief ? &belief->logbook : &policy->without_data}};
    logbook_open_state(&policy->study->model, call->state);
    if (state)
        copy(call->state, state, policy->study->model.states);
    return true;
}

static bool visit_to_solve(void *context, Error *error) {
    Call *call = context;
    return logbook_fill_state(call->decision.logbook, call->state, error) &&
           policy_solve(call->decision.policy, call->decision.logbook->belief, call->state, NULL,
                        error);
}

eboc_status eboc_policy_solve(eboc_policy *policy, eboc_belief *belief, const double *state,
                              eboc_solution *solution, eboc_error *error) {
    Error cause;
    Call call;
    bool ok = start_call(policy, belief, state, &call, &cause) &&
              visit_with_stop(policy, visit_to_solve, &call, &cause);
    if (ok && solution) {
        const Policy *own = &policy->policy;
        Estimate upper = own->evaluation.residual;
        *solution = (eboc_solution){own->lower,
                                    upper.mean,
                                    upper.low,
                                    upper.high,
                                    method_gives_bound(own->method),
                                    own->agent.progress.iterations,
                                    own->agent.progress.converged};
    }
    return finish(ok, &cause, error);
}

static bool decide_and_write(void *context, FILE *answer, Error *error) {
    Call *call = context;
    return logbook_fill_state(call->decision.logbook, call->state, error) &&
           decision_make(&call->decision, call->state, call->noise, error) &&
           decision_write_json(&call->decision, answer, error);
}

typedef struct {
    Call call;
    char **answer;
} Errand;

/* A locale belongs to a thread, and the visit may have its own. */
static bool visit_to_decide(void *context, Error *error) {
    Errand *errand = context;
    return text_work(decide_and_write, &errand->call, errand->answer, error);
}

eboc_status eboc_policy_decide(eboc_policy *policy, eboc_belief *belief, const double *state,
                               const double *noise, const char **json, eboc_error *error) {
    Error cause;
    Errand errand;
    if (!start_call(policy, belief, state, &errand.call, &cause))
        return finish(false, &cause, error);
    errand.call.noise = noise;
    errand.answer = &policy->answer;
    bool ok = visit_with_stop(policy, visit_to_decide, &errand, &cause);
    if (ok && json)
        *json = policy->answer;
    return finish(ok, &cause, error);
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

static bool visit_to_measure(void *context, Error *error) {
    const Decision *decision = context;
    Belief *belief = decision->logbook->belief;
    return belief_update(belief, error) &&
           policy_measure_data_error(decision->policy, belief, error);
}

eboc_status eboc_policy_data_error(eboc_policy *policy, eboc_belief *belief,
                                   eboc_data_error *data_error, eboc_error *error) {
    Error cause;
    Call call;
    bool ok = is_given(data_error, "data_error", &cause) && is_solved(policy, &cause) &&
              start_call(policy, belief, NULL, &call, &cause) &&
              visit_with_stop(policy, visit_to_measure, &call.decision, &cause);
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
