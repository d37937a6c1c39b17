#include "study/accurate.h"

#include "base/tuning.h"

SolverSetup accurate_setup(const Study *study, RandomKey key) {
    Method method = METHOD_DEFAULTS;
    method.solver = study->model.products ? SOLVER_EXACT : SOLVER_SDDP;
    method.tolerance = REFERENCE_TOLERANCE;
    method.scenarios = REFERENCE_SCENARIOS;
    return (SolverSetup){.model = &study->model, .method = method, .key = key};
}

static bool follow_policy(Agent *agent, int steps, Random *random, double *z, Error *error) {
    const Law *laws = forecast_laws(agent->forecast);
    for (int step = 0; step < steps; step++)
        if (!agent_act(agent, z, error) || !agent_step_at_random(agent, laws, random, z, error))
            return false;
    return true;
}

/* The long run may lie beyond the discounted horizon, so the agent solves once more from there. */
bool accurate_stationary_states(Agent *agent, Random *random, double *states, Error *error) {
    const Model *model = agent->model;
    double z[2 * MAX_DIMENSION];
    copy(z, model->initial, model->states);
    if (!follow_policy(agent, BURN_IN, random, z, error) ||
        !agent_solve(agent, agent->forecast, z, error))
        return false;
    for (int j = 0; j < STATIONARY_STATES; j++) {
        if (!follow_policy(agent, THINNING, random, z, error))
            return false;
        copy(states + row_at(j, model->states), z, model->states);
    }
    return true;
}
