#include "agent/policy.h"

#include <math.h>
#include <stdlib.h>

bool policy_take_state(const Model *model, const double *state, double *z, Error *error) {
    for (int i = 0; i < model->states; i++) {
        const Variable *variable = &model->variables[i];
        z[i] = state[i];
        if (!model_keep_in_domain(model, i, &z[i], fabs(z[i]) + fabs(model->initial[i]), error))
            return FAIL(error, EBOC_BAD_INPUT, "the state %s = %g is outside its domain [%g, %g]",
                        variable->name, state[i], variable->bounds.low, variable->bounds.high);
    }
    return true;
}

static bool train(Policy *policy, Belief *belief, const SolverSetup *setup, Error *error) {
    Agent *agent = &policy->agent;
    const Method *method = policy->method;
    CutTable earlier = cut_table_of(policy->cuts.items, policy->cuts.count, policy->model.states);
    if (!belief_update(belief, error) || !agent_start(agent, setup, error) ||
        !agent_restore(agent, earlier, error))
        return false;
    if (!forecast_learn(agent->forecast, belief, error) ||
        !agent_solve(agent, agent->forecast, policy->z, error))
        return false;
    if (method->training == TRAINING_FAST && method_gives_bound(method) &&
        !agent_sharpen(agent, error))
        return false;
    policy->cuts.count = 0;
    return agent_save(agent, &policy->cuts, error);
}

static bool solve(Policy *policy, Belief *belief, Error *error) {
    Agent *agent = &policy->agent;
    SolverSetup setup = {
        &policy->model, *policy->method, {policy->seed, 0}, .failure_path = policy->failure_path};
    Random random;
    Evaluation evaluation;
    random_start(&random, setup.key, STREAM_EVALUATION, 0);
    if (!train(policy, belief, &setup, error) || !agent_act(agent, policy->z, error) ||
        !agent_evaluate(agent, false, &random, &evaluation, error))
        return false;
    policy->lower = agent_value(agent, policy->z);
    policy->upper = evaluation.residual;
    return true;
}

bool policy_solve(Policy *policy, Belief *belief, const double *state, Error *error) {
    double checked[MAX_DIMENSION];
    if (!policy_take_state(policy->given, state, checked, error))
        return false;
    agent_free(&policy->agent);
    policy->model = *policy->given;
    policy->model.initial = policy->z;
    copy(policy->z, checked, policy->model.states);
    policy->is_solved = solve(policy, belief, error);
    return policy->is_solved;
}

void policy_free(Policy *policy) {
    agent_free(&policy->agent);
    free(policy->cuts.items);
}
