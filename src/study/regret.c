#include "study/regret.h"

#include "base/tuning.h"

bool regret_estimate(Agent *agent, const Agent *oracle, Random *random, double *regret,
                     Error *error) {
    const Model *model = agent->model;
    int paths = horizon_paths(model->discount, REGRET_STEPS, REGRET_PATHS);
    double sum = 0, z[2 * MAX_DIMENSION];
    for (int path = 0; path < paths; path++) {
        Horizon horizon = horizon_draw(model->discount, random);
        copy(z, model->initial, model->states);
        for (int step = 0; step < horizon.steps; step++) {
            double weight = horizon_weight(&horizon, step);
            if (!agent_act(agent, z, error))
                return false;
            double loss = 0;
            if (weight > 0 && !agent_step_loss(oracle, z, &loss, error))
                return false;
            sum += weight * loss;
            if (!agent_step_at_random(agent, forecast_laws(oracle->forecast), random, z, error))
                return false;
        }
    }
    *regret = sum / paths;
    return true;
}
