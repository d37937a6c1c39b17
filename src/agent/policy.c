#include "agent/policy.h"

#include <math.h>
#include <stdlib.h>

#include "sddp/sddp.h"

enum { SHARPENING_ITERATIONS = 2000 };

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

Belief *policy_belief_without_data(const Study *study, Noise *noises, Error *error) {
    for (int i = 0; i < study->model.noises; i++) {
        noises[i] = study->noises[i];
        if (noises[i].truth_is_stated)
            noises[i].prior = NULL;
    }
    return belief_create(noises, study->model.noises, false, error);
}

static bool train(Policy *policy, Belief *belief, const SolverSetup *setup, Error *error) {
    Agent *agent = &policy->agent;
    const Method *method = policy->method;
    if (!belief_update(belief, error) || !agent_start(agent, setup, error) ||
        !agent_import(agent, policy->cuts.items, policy->cuts.count, error) ||
        !forecast_learn(agent->forecast, belief, error) ||
        !agent_solve(agent, agent->forecast, policy->z, error))
        return false;
    if (method->solver == SOLVER_EXACT)
        return true;
    if (method->training == TRAINING_FAST && method_gives_bound(method) &&
        !sddp_sharpen(agent->solver, SHARPENING_ITERATIONS, &agent->progress, error))
        return false;
    policy->cuts.count = 0;
    return sddp_export(agent->solver, &policy->cuts, error);
}

static bool solve(Policy *policy, Belief *belief, Error *error) {
    Agent *agent = &policy->agent;
    SolverSetup setup = {
        &policy->model, *policy->method, {policy->study->seed, 0}, policy->failure_path};
    Random random;
    Evaluation evaluation;
    random_start(&random, setup.key, STREAM_EVALUATION, 0);
    if (!train(policy, belief, &setup, error) || !agent_act(agent, policy->z, error) ||
        !agent->kind->evaluate(agent->solver, false, &random, &evaluation, error))
        return false;
    /* No policy costs less than a valid lower bound, whatever the paths happened to show. */
    policy->lower = agent_value(agent, policy->z);
    double least = method_gives_bound(policy->method) ? policy->lower : -INFINITY;
    Estimate cost = evaluation.residual;
    policy->upper =
        (Estimate){larger(least, cost.mean), larger(least, cost.low), larger(least, cost.high)};
    return true;
}

bool policy_solve(Policy *policy, Belief *belief, const double *state, Error *error) {
    double checked[MAX_DIMENSION];
    if (!policy_take_state(&policy->study->model, state, checked, error))
        return false;
    agent_free(&policy->agent);
    policy->model = policy->study->model;
    policy->model.initial = policy->z;
    copy(policy->z, checked, policy->model.states);
    policy->is_solved = solve(policy, belief, error);
    return policy->is_solved;
}

void policy_free(Policy *policy) {
    agent_free(&policy->agent);
    free(policy->cuts.items);
}
