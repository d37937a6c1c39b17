#include "agent/agent.h"

#include <unistd.h>

#include "exact/exact.h"
#include "sddp/sddp.h"

bool agent_start(Agent *agent, const SolverSetup *setup, Error *error) {
    const Method *method = &setup->method;
    const Model *model = setup->model;
    ForecastOptions options = {method->belief,
                               method->sampling,
                               method->scenarios,
                               .joint = !method_splits_model(method) &&
                                        model->noises == model->noise_name_count,
                               .adapts = method_refines_scenarios(method),
                               .shapes = model->shapes,
                               .has_groups = calendar_situations(&model->calendar) > 1};
    *agent = (Agent){.setup = *setup,
                     .model = model,
                     .situation = model->start,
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
    return agent->kind->begin(agent->solver, forecast, agent->situation, state, &agent->progress,
                              error) ||
           (forecast == agent->forecast && begin_without_tails(agent, error));
}

bool agent_train(Agent *agent, int most_iterations, Error *error) {
    bool redraws = agent->setup.method.sampling == SAMPLING_REDRAW;
    if (redraws && agent->progress.iterations > 0) {
        if (!forecast_redraw(agent->forecast, error) ||
            !agent->kind->reload(agent->solver, agent->forecast, error))
            return false;
    }
    return agent->kind->iterate(agent->solver, redraws ? 1 : most_iterations, &agent->progress,
                                error) ||
           begin_without_tails(agent, error);
}

static bool train_to_the_end(Agent *agent, Error *error) {
    while (!agent->progress.finished)
        if (!agent_train(agent, MAX_ITERATIONS, error))
            return false;
    return true;
}

bool agent_solve(Agent *agent, Forecast *forecast, const double *state, Error *error) {
    return agent_begin(agent, forecast, state, error) && train_to_the_end(agent, error);
}

static bool aim(Agent *agent, const double *z, const double *noise, Error *error) {
    return agent->kind->aim(agent->solver, agent->situation, z, noise, &agent->progress, error);
}

/* The reaction comes first, so that a noise which allows none is reported as such. */
bool agent_solve_after(Agent *agent, const double *noise, Error *error) {
    if (agent->model->recourse == 0 || !agent_has_cuts(agent) || !agent->progress.converged)
        return true;
    double z[MAX_VARIABLES];
    copy(z, agent->state, agent->model->states);
    return agent_act_in(agent, agent->situation, z, error) &&
           agent_react(agent, agent->situation, z, noise, error) && aim(agent, z, noise, error) &&
           train_to_the_end(agent, error) && aim(agent, z, NULL, error);
}

bool agent_solve_known(Agent *agent, const Law *laws, const double *state, Error *error) {
    return forecast_assume(agent->forecast, laws, error) &&
           agent_solve(agent, agent->forecast, state, error);
}

void agent_set_tolerance(Agent *agent, double absolute_tolerance) {
    agent->absolute_tolerance = absolute_tolerance;
    agent->kind->allow(agent->solver, absolute_tolerance);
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
    return agent_value_in(agent, agent->model->start, state);
}

bool agent_act(Agent *agent, double *z, Error *error) {
    return agent_act_in(agent, agent->model->start, z, error);
}

double agent_value_in(const Agent *agent, int situation, const double *state) {
    double value;
    agent_values(agent, &situation, state, 1, &value);
    return value;
}

void agent_values(const Agent *agent, const int *situations, const double *states, int count,
                  double *values) {
    agent->kind->values(agent->solver, situations, states, count, values);
}

bool agent_slopes(const Agent *agent, int situation, const double *state, double *slopes,
                  Error *error) {
    return agent->kind->slopes(agent->solver, situation, state, slopes, error);
}

bool agent_step_loss(const Agent *agent, int situation, const double *z, const double *noise,
                     double *loss, Error *error) {
    return agent->kind->step_loss(agent->solver, situation, z, noise, loss, error);
}

bool agent_act_in(Agent *agent, int situation, double *z, Error *error) {
    return agent->kind->act(agent->solver, situation, z, &agent->progress, error);
}

bool agent_react(Agent *agent, int situation, double *z, const double *noise, Error *error) {
    return agent->model->recourse == 0 ||
           agent->kind->react(agent->solver, situation, z, noise, &agent->progress, error);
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

bool agent_respond(Agent *agent, const Law *up, const Law *down, const bool *is_changed,
                   double *difference, Error *error) {
    return agent->kind->respond(agent->solver, up, down, is_changed, difference, error);
}

void standing_start(Standing *standing, const Model *model) {
    standing->situation = model->start;
    copy(standing->z, model->initial, model->states);
}

bool agent_decide(Agent *agent, Standing *standing, const Realisation *seen, Error *error) {
    return agent_act_in(agent, standing->situation, standing->z, error) &&
           agent_react(agent, standing->situation, standing->z, seen->noise, error);
}

bool agent_move(const Agent *agent, Standing *standing, const Realisation *seen, Error *error) {
    if (!agent->kind->step(agent->solver, standing->situation, standing->z, seen->noise, error))
        return false;
    standing->situation =
        calendar_next(&agent->model->calendar, standing->situation, seen->next_regime);
    if (standing->situation == NO_SITUATION)
        standing_start(standing, agent->model);
    return true;
}
