#include "agent/policy.h"

#include <math.h>
#include <stdlib.h>

#include "agent/caveats.h"
#include "agent/growth.h"
#include "belief/lag.h"

/* Under a time limit, training gets this share, and the errors the rest. After an interrupt, they
 * get this many seconds. */
static const double TRAINING_SHARE = 0.7, SECONDS_AFTER_INTERRUPT = 1;

bool policy_take_state(const Model *model, const double *state, double *z, Error *error) {
    for (int i = 0; i < model->states; i++) {
        const Variable *variable = &model->variables[i];
        z[i] = state[i];
        if (!variable_keep_in_domain(variable, &z[i], fabs(z[i]) + fabs(model->initial[i]), error))
            return FAIL(error, EBOC_BAD_INPUT, "the state %s = %g is outside its domain [%g, %g]",
                        variable->name, state[i], variable->bounds.low, variable->bounds.high);
    }
    return true;
}

static bool train(Policy *policy, Belief *belief, const double *noise, Error *error) {
    Agent *agent = &policy->agent;
    SolverSetup setup = {&policy->model,
                         *policy->method,
                         {policy->seed, 0},
                         policy->failure_path,
                         .watch = &policy->watch};
    CutTable earlier = cut_table_of(policy->cuts.items, policy->cuts.count, policy->model.states);
    if (!belief_update(belief, error) || !agent_start_from(agent, &setup, earlier, error))
        return false;
    return agent_learn(agent, belief, error) &&
           agent_solve(agent, agent->forecast, policy->z, error) &&
           (!noise || agent_solve_after(agent, noise, error));
}

static void lift_watch(Policy *policy) {
    policy->watch = (Watch){.deadline = INFINITY};
}

/* Gives the next activity a share of the time that is left. */
static void watch_activity(Policy *policy, Activity activity, double share) {
    double now = clock_seconds();
    policy->activity = activity;
    policy->watch = (Watch){now + share * (policy->end_time - now),
                            policy->was_interrupted ? NULL : policy->poll, policy->context, false};
}

/* An interrupt leaves a moment for the errors, of which the policy would otherwise have none. */
static void end_activity(Policy *policy) {
    if (policy->watch.has_struck && clock_seconds() < policy->watch.deadline) {
        policy->was_interrupted = true;
        policy->end_time = smaller(policy->end_time, clock_seconds() + SECONDS_AFTER_INTERRUPT);
    }
    lift_watch(policy);
}

/* Takes the answer from the cuts as they are, and evaluates it under the scenarios. */
static bool conclude(Policy *policy, Random *random, Error *error) {
    Agent *agent = &policy->agent;
    policy->lower = agent_value(agent, policy->z);
    policy->cuts.count = 0;
    if (!agent_save(agent, &policy->cuts, error) || !agent_act(agent, policy->z, error) ||
        !agent_slopes(agent, policy->situation, policy->z, policy->slopes, error))
        return false;
    watch_activity(policy, ACTIVITY_EVALUATING, 0.5);
    bool ok = agent_evaluate(agent, false, random, &policy->evaluation, error);
    end_activity(policy);
    return ok;
}

static bool evaluate(Policy *policy, Error *error) {
    Agent *agent = &policy->agent;
    Random random;
    random_start(&random, agent->setup.key, STREAM_EVALUATION, 0);
    if (!conclude(policy, &random, error))
        return false;
    watch_activity(policy, ACTIVITY_EVALUATING, 0.5);
    bool ok =
        agent_evaluate_under_laws(agent, &policy->evaluation, &random, &policy->under_laws, error);
    end_activity(policy);
    return ok;
}

static bool solve(Policy *policy, Belief *belief, const double *noise, Error *error) {
    policy->end_time = clock_seconds() + policy->max_time;
    policy->was_interrupted = false;
    policy->data_error = NO_DATA_ERROR;
    policy->warnings.count = 0;
    watch_activity(policy, ACTIVITY_TRAINING, TRAINING_SHARE);
    bool ok = train(policy, belief, noise, error);
    end_activity(policy);
    if (!ok || !evaluate(policy, error))
        return false;
    caveats_of_solver(&policy->agent, &policy->evaluation, &policy->warnings);
    caveats_of_scenarios(&policy->agent, &policy->evaluation, &policy->under_laws,
                         &policy->warnings);
    return true;
}

bool policy_measure_data_error(Policy *policy, const Belief *belief, Error *error) {
    watch_activity(policy, ACTIVITY_WEIGHING_DATA, 1);
    bool ok = data_error_measure(&policy->agent, belief, &policy->data_error, error);
    bool had_time = !policy->watch.has_struck;
    end_activity(policy);
    const Noise *unfounded = policy->data_error.unfounded;
    if (unfounded)
        warnings_add(&policy->warnings, WARNING_SOLVER,
                     "the data's error is not known, and may be large: %s has too few observations "
                     "to tell it; give more data, or a prior with numbers",
                     unfounded->name);
    if (ok || error->status == EBOC_NO_MEMORY)
        return ok;
    warnings_add(&policy->warnings, WARNING_SOLVER, "the data's error is not known: %s",
                 had_time ? error->message : "there was no time to measure it");
    return true;
}

bool policy_solve(Policy *policy, Belief *belief, const double *state, const double *noise,
                  Error *error) {
    double checked[MAX_DIMENSION];
    if (!policy_take_state(policy->given, state, checked, error))
        return false;
    agent_free(&policy->agent);
    policy->model = *policy->given;
    policy->model.initial = policy->z;
    policy->model.start = policy->situation;
    copy(policy->z, checked, policy->model.states);
    policy->is_solved = solve(policy, belief, noise, error);
    return policy->is_solved;
}

bool policy_law(const Policy *policy, int noise, Arena *arena, Law *law, Error *error) {
    const Model *model = &policy->model;
    *law = forecast_laws(policy->agent.forecast)[noise];
    for (int s = 0; model->last_states && s < calendar_steps(&model->calendar); s++)
        for (int name = 0; name < model->noise_name_count; name++)
            if (model->steps[s].noises[name] == noise && model->last_states[name] >= 0)
                return lag_law_given(&forecast_laws(policy->agent.forecast)[noise],
                                     policy->z[model->last_states[name]], arena, law, error);
    return true;
}

void policy_free(Policy *policy) {
    agent_free(&policy->agent);
    free(policy->cuts.items);
}
