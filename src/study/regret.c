#include "study/regret.h"

/* Regret is averaged over replications as well, so it needs few paths and steps. */
enum { REGRET_PATHS = 8, REGRET_STEPS = 256 };

/* A horizon is followed to its end. */
static Horizon plan_path(const Model *model, Random *random) {
    int steps = model->calendar.horizon;
    return steps > 0 ? (Horizon){1, steps, steps} : horizon_draw(model->discount, random);
}

static bool add_path(Agent *agent, const Agent *oracle, Random *random, double *sum, Error *error) {
    const Model *model = agent->model;
    Horizon horizon = plan_path(model, random);
    Standing standing;
    Realisation seen;
    double excess = 1; /* the ratio of the path's own discount to the horizon's */
    standing_start(&standing, model);
    for (int step = 0; step < horizon.steps; step++) {
        double weight = excess * horizon_weight(&horizon, step), loss = 0;
        realisation_draw(model, standing.situation, forecast_laws(oracle->forecast), random, 0,
                         &seen);
        if (!agent_decide(agent, &standing, &seen, error) ||
            (weight > 0 &&
             !agent_step_loss(oracle, standing.situation, standing.z, seen.noise, &loss, error)))
            return false;
        *sum += weight * loss;
        excess *= model_step(model, standing.situation)->discount / horizon.discount;
        if (!agent_move(agent, &standing, &seen, error))
            return false;
    }
    return true;
}

bool regret_estimate(Agent *agent, const Agent *oracle, Random *random, double *regret,
                     Error *error) {
    int paths = horizon_paths(agent->model->discount, REGRET_STEPS, REGRET_PATHS);
    double sum = 0;
    for (int path = 0; path < paths; path++)
        if (!add_path(agent, oracle, random, &sum, error))
            return false;
    *regret = sum / paths;
    return true;
}
