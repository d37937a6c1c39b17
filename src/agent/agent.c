#include "agent/agent.h"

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
    return agent->kind->begin(agent->solver, forecast, state, &agent->progress, error);
}

bool agent_iterate(Agent *agent, Error *error) {
    if (agent->method.sampling == SAMPLING_REDRAW && agent->progress.iterations > 0 &&
        !(forecast_redraw(agent->forecast, error) &&
          agent->kind->reload(agent->solver, agent->forecast, error)))
        return false;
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

bool agent_import(Agent *agent, const double *cuts, size_t length, Error *error) {
    int rows = (int)(length / (size_t)(CUT_SLOPES + agent->model->states));
    return rows == 0 || agent->kind != &sddp_solver ||
           sddp_import(agent->solver, cuts, rows, error);
}

bool agent_revive(Agent *agent, const SolverSetup *setup, const double *cuts, size_t length,
                  const Law *laws, Error *error) {
    SolverSetup untrained = *setup;
    untrained.method.iterations = 0;
    return agent_start(agent, &untrained, error) && agent_import(agent, cuts, length, error) &&
           agent_solve_known(agent, laws, setup->model->initial, error);
}

double agent_value(const Agent *agent, const double *state) {
    double value;
    agent->kind->values(agent->solver, state, 1, &value);
    return value;
}

bool agent_act(Agent *agent, double *z, Error *error) {
    return agent->kind->act(agent->solver, z, error);
}

bool step_at_random(const Model *model, const Law *laws, Random *random, double *z, Error *error) {
    double noise[MAX_DIMENSION];
    for (int i = 0; i < model->noises; i++)
        noise[i] = law_draw(&laws[i], random);
    return model_step(model, z, noise, error);
}
