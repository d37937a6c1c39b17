#include "study/accurate.h"

/* The steps before the first state of the long run, and between two of them. */
enum { BURN_IN = 256, THINNING = 4 };

SolverSetup accurate_setup(const Study *study, RandomKey key) {
    Method method = METHOD_DEFAULTS;
    method.solver = study->model.products ? SOLVER_EXACT : SOLVER_SDDP;
    method.tolerance = REFERENCE_TOLERANCE;
    method.scenarios = REFERENCE_SCENARIOS;
    return (SolverSetup){.model = &study->model, .method = method, .key = key};
}

static bool follow_policy(Agent *agent, int steps, Random *random, Standing *standing,
                          Error *error) {
    for (int step = 0; step < steps; step++) {
        Realisation seen;
        realisation_draw(agent->model, standing->situation, forecast_laws(agent->forecast), random,
                         0, &seen);
        if (!agent_decide(agent, standing, &seen, error) ||
            !agent_move(agent, standing, &seen, error))
            return false;
    }
    return true;
}

/* The long run may lie beyond the discounted horizon, so the agent solves once more from there. The
 * draws are a number of steps apart that meets every period in turn. */
bool accurate_stationary_states(Agent *agent, Random *random, int *situations, double *states,
                                Error *error) {
    const Model *model = agent->model;
    int times = calendar_times(&model->calendar),
        spacing = larger_int(THINNING, times / STATIONARY_STATES);
    while (common_divisor(spacing, times) > 1)
        spacing++;
    Standing standing;
    standing_start(&standing, model);
    if (!follow_policy(agent, BURN_IN, random, &standing, error))
        return false;
    agent->situation = standing.situation;
    bool ok = agent_solve(agent, agent->forecast, standing.z, error);
    agent->situation = model->start;
    for (int j = 0; ok && j < STATIONARY_STATES; j++) {
        ok = follow_policy(agent, spacing, random, &standing, error);
        situations[j] = standing.situation;
        copy(states + row_at(j, model->states), standing.z, model->states);
    }
    return ok;
}
