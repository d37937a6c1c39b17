#include "study/trace.h"

#include <math.h>
#include <stdlib.h>

bool tracer_start(Tracer *tracer, const Study *study, RandomKey key, Error *error) {
    SolverSetup setup = accurate_setup(study, key);
    setup.method.skips_sharpening = true;
    SolverSetup given_scenarios = setup;
    given_scenarios.method.refines_scenarios = false;
    random_start(&tracer->random, key, STREAM_STATIONARY, 0);
    tracer->states = calloc(row_at(STATIONARY_STATES, study->model.states), sizeof(double));
    return (tracer->states || error_no_memory(error)) &&
           agent_start(&tracer->on_laws, &setup, error) &&
           agent_start(&tracer->on_scenarios, &given_scenarios, error);
}

void tracer_free(Tracer *tracer) {
    agent_free(&tracer->on_laws);
    agent_free(&tracer->on_scenarios);
    free(tracer->states);
}

static double stationary_mean(const Tracer *tracer, const Agent *agent) {
    double values[STATIONARY_STATES];
    agent_values(agent, tracer->situations, tracer->states, STATIONARY_STATES, values);
    return sum_of(values, STATIONARY_STATES) / STATIONARY_STATES;
}

/* The closed form sees a scenario set as one law of atoms for each product. */
static bool solve_on_scenarios(Agent *optimum, Forecast *forecast, Arena *arena, Error *error) {
    const Model *model = optimum->model;
    if (agent_has_cuts(optimum))
        return agent_solve(optimum, forecast, model->initial, error);
    Law laws[MAX_DIMENSION];
    Scenarios scenarios;
    bool ok = true;
    for (int i = 0; ok && i < model->noises; i++)
        ok = forecast_scenarios(forecast, (NoiseSet){.count = 1, .indices = &i}, arena, &scenarios,
                                error) &&
             law_from_atoms((Atoms){scenarios.count, scenarios.columns[i], scenarios.weights},
                            arena, &laws[i], error);
    return ok && agent_solve_known(optimum, laws, model->initial, error);
}

bool tracer_begin(Tracer *tracer, const Agent *agent, Entry entry, Error *error) {
    const double *initial = agent->model->initial;
    if (!agent_solve_known(&tracer->on_laws, forecast_laws(agent->forecast), initial, error) ||
        !accurate_stationary_states(&tracer->on_laws, &tracer->random, tracer->situations,
                                    tracer->states, error))
        return false;
    tracer->law_mean = stationary_mean(tracer, &tracer->on_laws);
    *entry_field(entry, FIELD_TRACE_OPTIMUM) = agent_value(&tracer->on_laws, initial);
    return true;
}

bool tracer_end(Tracer *tracer, const Agent *agent, Entry entry, Error *error) {
    if (!method_gives_bound(&agent->setup.method)) /* it has no one scenario set */
        return true;
    Arena arena = {0};
    bool ok = solve_on_scenarios(&tracer->on_scenarios, agent->forecast, &arena, error);
    if (ok) {
        double offset = stationary_mean(tracer, &tracer->on_scenarios) - tracer->law_mean;
        *entry_field(entry, FIELD_TRACE_SCENARIO_OPTIMUM) =
            agent_value(&tracer->on_scenarios, agent->model->initial);
        *entry_field(entry, FIELD_TRACE_START_SCENARIO_GAP) =
            *entry_field(entry, FIELD_TRACE_START_GAP) + offset;
        for (int i = 0; i < agent->progress.iterations; i++)
            entry_field(entry, FIELD_TRACE_SCENARIO_GAP)[i] =
                entry_field(entry, FIELD_TRACE_GAP)[i] + offset;
    }
    arena_free(&arena);
    return ok;
}

void tracer_note(const Tracer *tracer, const Agent *agent, Entry entry) {
    const Progress *progress = &agent->progress;
    bool is_start = progress->iterations == 0;
    int column = is_start ? 0 : progress->iterations - 1;
    double mean = stationary_mean(tracer, agent);
    entry_field(entry, is_start ? FIELD_TRACE_START_LOWER : FIELD_TRACE_LOWER)[column] =
        agent_value(agent, agent->model->initial);
    entry_field(entry, is_start ? FIELD_TRACE_START_GAP : FIELD_TRACE_GAP)[column] =
        tracer->law_mean - mean;
    if (is_start && progress->cuts_offered > 0)
        *entry_field(entry, FIELD_TRACE_REUSED_SHARE) =
            (double)progress->cuts_reused / progress->cuts_offered;
}
