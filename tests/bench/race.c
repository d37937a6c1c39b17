/* The time from a cold start until the bound reaches a target, the solver stops, or time is up. */
#include <stdio.h>

#include "agent/agent.h"
#include "bench.h"

static bool race_once(const Study *study, Forecast *forecast, int seed, double target, double cap,
                      Error *error) {
    const double *initial = study->model.initial;
    SolverSetup setup = {
        .model = &study->model, .method = *study->methods, .key = {1, (uint64_t)seed}};
    Agent agent;
    double started = clock_seconds();
    bool ok = agent_start(&agent, &setup, error) && agent_begin(&agent, forecast, initial, error);
    while (ok && !agent.progress.finished && agent_value(&agent, initial) < target &&
           clock_seconds() - started < cap)
        ok = agent_iterate(&agent, error);
    double seconds = clock_seconds() - started;
    if (ok)
        printf("{\"seconds\": %.9g, \"value\": %.12g, \"iterations\": %d, \"converged\": %d}\n",
               seconds, agent_value(&agent, initial), agent.progress.iterations,
               agent.progress.converged);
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
