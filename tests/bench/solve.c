/* All that `eboc solve` does between reading and printing; and its training alone. */
#include <stdio.h>

#include "agent/growth.h"
#include "agent/policy.h"
#include "bench.h"

static bool solve_once(const Study *study, Belief *belief, uint64_t seed, Error *error) {
    Policy policy = policy_of(&study->model, study->methods, seed);
    double started = clock_seconds();
    bool ok = policy_solve(&policy, belief, study->model.initial, NULL, error) &&
              policy_measure_data_error(&policy, belief, error);
    double seconds = clock_seconds() - started;
    if (ok)
        printf("{\"seconds\": %.9g, \"value\": %.12g, \"upper\": %.12g, \"certified\": %d, "
               "\"converged\": %d}\n",
               seconds, policy.lower, policy.evaluation.residual.high,
               policy.evaluation.is_certified, policy.agent.progress.converged);
    policy_free(&policy);
    return ok;
}

/* Until the value has converged: the control is not sharpened, and nothing is evaluated after. */
static bool train_once(const Study *study, Belief *belief, uint64_t seed, Error *error) {
    const double *initial = study->model.initial;
    SolverSetup setup = {.model = &study->model, .method = *study->methods, .key = {seed, 0}};
    setup.method.skips_sharpening = true;
    Agent agent = {0};
    double started = clock_seconds();
    bool ok = belief_update(belief, error) && agent_start(&agent, &setup, error) &&
              agent_learn(&agent, belief, error) &&
              agent_solve(&agent, agent.forecast, initial, error);
    double seconds = clock_seconds() - started;
    if (ok)
        printf("{\"seconds\": %.9g, \"value\": %.12g, \"converged\": %d}\n", seconds,
               agent_value(&agent, initial), agent.progress.converged);
    agent_free(&agent);
    return ok;
}

bool bench_solve(const Study *study, bool only_trains, double cap, int repeats, Error *error) {
    Belief *belief = belief_without_data(study->noises, study->model.noises, error);
    bool ok = belief != NULL;
    double started = clock_seconds();
    for (int lap = 0; ok && lap < repeats && clock_seconds() - started < cap; lap++)
        ok = (only_trains ? train_once : solve_once)(study, belief, study->seed + lap, error);
    belief_free(belief);
    return ok;
}
