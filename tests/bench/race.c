/* The time from a cold start until the bound reaches a target, the solver stops, or time is up.
 * `value` is the best bound, and `reached` is when it was first had. */
#include <stdio.h>

#include "agent/agent.h"
#include "bench.h"

static bool race_once(const Study *study, Forecast *forecast, int seed, double target, double cap,
                      Error *error) {
    const double *initial = study->model.initial;
    SolverSetup setup = {
        .model = &study->model, .method = *study->methods, .key = {1, (uint64_t)seed}};
    Agent agent;
    long earlier_solves = lp_solves_so_far();
    double started = clock_seconds(), seconds = 0, best = -INFINITY, reached = 0;
    bool ok = agent_start(&agent, &setup, error) && agent_begin(&agent, forecast, initial, error);
    while (ok) {
        double value = agent_value(&agent, initial);
        seconds = clock_seconds() - started;
        if (value > best) {
            best = value;
            reached = seconds;
        }
        if (agent.progress.finished || value >= target || seconds >= cap)
            break;
        ok = agent_train(&agent, MAX_ITERATIONS, error);
    }
    if (ok)
        printf("{\"seconds\": %.9g, \"value\": %.17g, \"reached\": %.9g, \"iterations\": %d, "
               "\"lp_solves\": %ld, \"converged\": %d}\n",
               seconds, best, reached, agent.progress.iterations,
               lp_solves_so_far() - earlier_solves, agent.progress.converged);
    agent_free(&agent);
    return ok;
}

bool bench_race(const Study *study, double target, double cap, int repeats, Error *error) {
    Forecast *forecast = bench_forecast(study, error);
    bool ok = forecast != NULL;
    double started = clock_seconds();
    for (int seed = 0; ok && seed < repeats && clock_seconds() - started < cap; seed++)
        ok = race_once(study, forecast, seed, target, cap, error);
    forecast_free(forecast);
    return ok;
}
