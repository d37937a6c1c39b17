/* The closed form is simply solved again under the changed laws. SDDP's own error would swamp such
 * differences, so there the envelope theorem is used: to first order the policy and V need not
 * change, and the value moves by the mean change in Q over the discounted visits, over 1 − γ. */
#include "study/sensitivity.h"

#include <math.h>
#include <stdlib.h>

#include "base/tuning.h"
#include "belief/limit.h"

typedef struct {
    Agent agent;
    int count;      /* of visits; 0 for the closed form */
    double *visits; /* each a z = (x, u) */
} Probe;

/* A chain that restarts with probability 1 − γ spends its time as the discounted sum does. */
static bool draw_visits(Probe *probe, Agent *optimum, RandomKey key, Arena *arena, Error *error) {
    const Model *model = optimum->model;
    int size = model->states + model->controls;
    double z[2 * MAX_DIMENSION];
    Random random;
    random_start(&random, key, STREAM_OCCUPANCY, 0);
    probe->count = larger_int(LEAST_GRADIENT_VISITS, GRADIENT_NUMBERS / size);
    probe->visits = ARENA_NEW(arena, double, row_at(probe->count, size));
    if (!probe->visits)
        return error_no_memory(error);
    for (int j = 0; j < probe->count; j++) {
        if (j == 0 || random_uniform(&random) > model->discount)
            copy(z, model->initial, model->states);
        if (!agent_act(optimum, z, error))
            return false;
        copy(probe->visits + row_at(j, size), z, size);
        if (!agent_step_at_random(optimum, forecast_laws(optimum->forecast), &random, z, error))
            return false;
    }
    return true;
}

/* The value under these laws, up to a constant. */
static bool respond(Probe *probe, const Law *laws, double *value, Error *error) {
    Agent *agent = &probe->agent;
    const Model *model = agent->model;
    if (probe->count == 0) {
        bool ok = agent_solve_known(agent, laws, model->initial, error);
        *value = ok ? agent_value(agent, model->initial) : NAN;
        return ok;
    }
    if (!forecast_assume(agent->forecast, laws, error) || !agent_reload(agent, error))
        return false;
    double sum = 0;
    for (int j = 0; j < probe->count; j++)
        sum += agent_step_loss(agent, probe->visits + row_at(j, model->states + model->controls));
    *value = sum / probe->count / (1 - model->discount);
    return true;
}

static bool add_variance(Probe *probe, const Noise *noise, Law *laws, int index, Arena *arena,
                         double *variance, Error *error) {
    Law original = laws[index];
    Nudge *nudges;
    int count;
    if (!limit_nudges(noise, NUDGE, arena, &nudges, &count, error))
        return false;
    for (int d = 0; d < count; d++) {
        double up, down;
        laws[index] = nudges[d].up;
        if (!respond(probe, laws, &up, error))
            return false;
        laws[index] = nudges[d].down;
        if (!respond(probe, laws, &down, error))
            return false;
        *variance += pow((up - down) / (2 * NUDGE), 2);
    }
    laws[index] = original;
    return true;
}

/* The probe takes over the optimum's cuts, so that the optimum itself stays as it is. */
static bool start_probe(Probe *probe, const SolverSetup *setup, const Agent *optimum,
                        const Law *laws, Error *error) {
    Doubles cuts = {0};
    bool ok = agent_save(optimum, &cuts, error) &&
              agent_revive(&probe->agent, setup,
                           cut_table_of(cuts.items, cuts.count, setup->model->states), laws, error);
    free(cuts.items);
    return ok;
}

static bool measure_scenario_error(Probe *probe, const Law *laws, RandomKey key, double *difference,
                                   Error *error) {
    double coarse, fine;
    probe->count /= 8; /* its order of size is enough */
    if (!respond(probe, laws, &coarse, error))
        return false;
    Agent *agent = &probe->agent;
    ForecastOptions finer = {.scenarios = 4 * agent->method.scenarios};
    forecast_free(agent->forecast);
    agent->forecast = forecast_create(agent->model->noises, finer, key, error);
    if (!agent->forecast || !respond(probe, laws, &fine, error))
        return false;
    *difference = fine - coarse;
    return true;
}

bool sensitivity_measure(const Study *study, const SolverSetup *setup, Agent *optimum,
                         const Law *laws, Sensitivity *sensitivity, Error *error) {
    Arena arena = {0};
    Probe probe = {0};
    Law changed[MAX_DIMENSION];
    bool is_numerical = agent_has_cuts(optimum);
    double variance = 0;
    memcpy(changed, laws, (size_t)study->model.noises * sizeof *laws);
    bool ok = (!is_numerical || draw_visits(&probe, optimum, setup->key, &arena, error)) &&
              start_probe(&probe, setup, optimum, laws, error);
    for (int i = 0; ok && i < study->model.noises; i++)
        ok = add_variance(&probe, &study->noises[i], changed, i, &arena, &variance, error);
    *sensitivity = (Sensitivity){.sigma = sqrt(variance)};
    ok = ok && (!is_numerical || measure_scenario_error(&probe, laws, setup->key,
                                                        &sensitivity->scenario_error, error));
    agent_free(&probe.agent);
    arena_free(&arena);
    return ok;
}
