#include "agent/agent.h"

#include "base/tuning.h"
#include "exact/exact.h"
#include "sddp/sddp.h"

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error) {
    const Method *method = &setup->method;
    ForecastOptions options = {method->belief, method->sampling, method->scenarios,
                               !method_splits_model(method)};
    *agent = (Agent){.model = setup->model,
                     .method = *method,
                     .kind = method->solver == SOLVER_EXACT ? &exact_solver : &sddp_solver};
    agent->forecast = forecast_create(setup->model->noises, options, setup->key, error);
    agent->solver = agent->forecast ? agent->kind->create(setup, error) : NULL;
    return agent->solver != NULL;
}

void agent_free(Agent *agent) {
    if (agent->solver)
        agent->kind->free(agent->solver);
    forecast_free(agent->forecast);
    *agent = (Agent){0};
}

bool agent_begin(Agent *agent, const Forecast *forecast, const double *state, Error *error) {
    return agent->kind->begin(agent->solver, forecast, agent->node, state, &agent->progress, error);
}

bool agent_iterate(Agent *agent, Error *error) {
    if (agent->method.sampling == SAMPLING_REDRAW && agent->progress.iterations > 0) {
        if (!forecast_redraw(agent->forecast, error) || !agent_reload(agent, error))
            return false;
    }
    return agent->kind->iterate(agent->solver, &agent->progress, error);
}

bool agent_solve(Agent *agent, const Forecast *forecast, const double *state, Error *error) {
    bool ok = agent_begin(agent, forecast, state, error);
    while (ok && !agent->progress.finished)
        ok = agent_iterate(agent, error);
    return ok;
}

bool agent_solve_known(Agent *agent, const Law *laws, const double *state, Error *error) {
    return forecast_assume(agent->forecast, laws, error) &&
           agent_solve(agent, agent->forecast, state, error);
}

bool agent_has_cuts(const Agent *agent) {
    return agent->kind->iterate != NULL;
}

bool agent_reload(Agent *agent, Error *error) {
    return !agent_has_cuts(agent) || agent->kind->reload(agent->solver, agent->forecast, error);
}

bool agent_sharpen(Agent *agent, Error *error) {
    return !agent_has_cuts(agent) ||
           agent->kind->sharpen(agent->solver, SHARPENING_ITERATIONS, &agent->progress, error);
}

bool agent_save(const Agent *agent, Doubles *table, Error *error) {
    return !agent_has_cuts(agent) || agent->kind->save(agent->solver, table, error);
}

bool agent_restore(Agent *agent, CutTable table, Error *error) {
    return !agent_has_cuts(agent) || table.rows == 0 ||
           agent->kind->restore(agent->solver, table, error);
}

bool agent_revive(Agent *agent, const SolverSetup *setup, CutTable table, const Law *laws,
                  Error *error) {
    SolverSetup untrained = *setup;
    untrained.method.iterations = 0;
    return agent_start(agent, &untrained, error) && agent_restore(agent, table, error) &&
           agent_solve_known(agent, laws, setup->model->initial, error);
}

double agent_value(const Agent *agent, const double *state) {
    double value;
    agent_values(agent, state, 1, &value);
    return value;
}

void agent_values(const Agent *agent, const double *states, int count, double *values) {
    agent->kind->values(agent->solver, agent->node, states, count, values);
}

double agent_step_loss(const Agent *agent, const double *z) {
    return agent->kind->step_loss(agent->solver, agent->node, z);
}

bool agent_act(Agent *agent, double *z, Error *error) {
    return agent->kind->act(agent->solver, agent->node, z, error);
}

bool agent_step(const Agent *agent, double *z, const double *noise, Error *error) {
    return agent->kind->step(agent->solver, agent->node, z, noise, error);
}

bool agent_evaluate(Agent *agent, bool simulate, Random *random, Evaluation *evaluation,
                    Error *error) {
    return agent->kind->evaluate(agent->solver, simulate, random, evaluation, error);
}

bool agent_step_at_random(const Agent *agent, const Law *laws, Random *random, double *z,
                          Error *error) {
    double noise[MAX_DIMENSION];
    for (int i = 0; i < agent->model->noises; i++)
        noise[i] = law_draw(&laws[i], random);
    return agent_step(agent, z, noise, error);
}
