#include "agent/agent.h"

#include <unistd.h>

#include "exact/exact.h"
#include "sddp/sddp.h"

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error) {
    const Method *method = &setup->method;
    ForecastOptions options = {method->belief, method->sampling, method->scenarios,
                               !method_splits_model(method), method_refines_scenarios(method)};
    *agent = (Agent){.setup = *setup,
                     .model = setup->model,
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

/* After a failure. The repair that follows makes valid whatever cuts it has left. */
static bool begin_without_tails(Agent *agent, Error *error) {
    if (!error_is_dead_end(error) || agent->has_dropped_tails || !agent_has_cuts(agent) ||
        !method_refines_scenarios(&agent->setup.method))
        return false;
    agent->has_dropped_tails = true;
    agent->tail_failure = *error;
    forecast_stop_adapting(agent->forecast);
    if (agent->setup.failure_path)
        unlink(agent->setup.failure_path);
    return agent_begin(agent, agent->forecast, agent->state, error);
}

bool agent_begin(Agent *agent, Forecast *forecast, const double *state, Error *error) {
    copy(agent->state, state, agent->model->states);
    return agent->kind->begin(agent->solver, forecast, agent->node, state, &agent->progress,
                              error) ||
           (forecast == agent->forecast && begin_without_tails(agent, error));
}

bool agent_iterate(Agent *agent, Error *error) {
    if (agent->setup.method.sampling == SAMPLING_REDRAW && agent->progress.iterations > 0) {
        if (!forecast_redraw(agent->forecast, error) ||
            !agent->kind->reload(agent->solver, agent->forecast, error))
            return false;
    }
    return agent->kind->iterate(agent->solver, &agent->progress, error) ||
           begin_without_tails(agent, error);
}

bool agent_solve(Agent *agent, Forecast *forecast, const double *state, Error *error) {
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

bool agent_save(const Agent *agent, Doubles *table, Error *error) {
    return !agent_has_cuts(agent) || agent->kind->save(agent->solver, table, error);
}

bool agent_restore(Agent *agent, CutTable table, Error *error) {
    return !agent_has_cuts(agent) || table.rows == 0 ||
           agent->kind->restore(agent->solver, table, error);
}

bool agent_start_from(Agent *agent, const SolverSetup *setup, CutTable table, Error *error) {
    return agent_start(agent, setup, error) && agent_restore(agent, table, error);
}

double agent_value(const Agent *agent, const double *state) {
    double value;
    agent_values(agent, state, 1, &value);
    return value;
}

void agent_values(const Agent *agent, const double *states, int count, double *values) {
    agent->kind->values(agent->solver, agent->node, states, count, values);
}

bool agent_step_loss(const Agent *agent, const double *z, double *loss, Error *error) {
    return agent->kind->step_loss(agent->solver, agent->node, z, loss, error);
}

bool agent_act(Agent *agent, double *z, Error *error) {
    return agent->kind->act(agent->solver, agent->node, z, &agent->progress, error);
}

bool agent_step(const Agent *agent, double *z, const double *noise, Error *error) {
    return agent->kind->step(agent->solver, agent->node, z, noise, error);
}

bool agent_evaluate(Agent *agent, bool simulate, Random *random, Evaluation *evaluation,
                    Error *error) {
    return agent->kind->evaluate(agent->solver, simulate, random, evaluation, &agent->progress,
                                 error);
}

bool agent_evaluate_under_laws(Agent *agent, const Evaluation *evaluation, Random *random,
                               LawEvaluation *under_laws, Error *error) {
    return agent->kind->evaluate_under_laws(agent->solver, evaluation, random, under_laws, error);
}

bool agent_influence(Agent *agent, int noise, const double *values, int count, double *influence,
                     Error *error) {
    return agent->kind->influence(agent->solver, noise, values, count, influence, error);
}

bool agent_step_at_random(const Agent *agent, const Law *laws, Random *random, double *z,
                          Error *error) {
    double noise[MAX_DIMENSION];
    for (int i = 0; i < agent->model->noises; i++)
        noise[i] = law_draw(&laws[i], random);
    return agent_step(agent, z, noise, error);
}
