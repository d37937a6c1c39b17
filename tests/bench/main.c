#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "input/study_file.h"

static const char USAGE[] =
    "usage: bench kernels\n"
    "       bench race|solve|train|stages|export|steps FILE TARGET CAP REPEATS [key=value]...";

Forecast *bench_forecast(const Study *study, Error *error) {
    Law laws[MAX_NOISES];
    for (int i = 0; i < study->model.noises; i++)
        laws[i] = study->noises[i].truth;
    ForecastOptions options = {.scenarios = study->methods->scenarios,
                               .shapes = study->model.shapes,
                               .has_groups = calendar_situations(&study->model.calendar) > 1};
    Forecast *forecast = forecast_create(study->model.noises, options, (RandomKey){1, 0}, error);
    if (forecast && forecast_assume(forecast, laws, error))
        return forecast;
    forecast_free(forecast);
    return NULL;
}

bool whole_start(Whole *whole, const Study *study, Error *error) {
    Parts parts;
    *whole = (Whole){.forecast = bench_forecast(study, error)};
    Scenarios scenarios;
    if (whole->forecast && parts_find(&study->model, false, &whole->arena, &parts, error) &&
        forecast_scenarios(whole->forecast, part_noises(parts.items), &whole->arena, &scenarios,
                           error))
        whole->problem = problem_create(parts.items, &scenarios, error);
    return whole->problem != NULL;
}

void whole_free(Whole *whole) {
    problem_free(whole->problem);
    forecast_free(whole->forecast);
    arena_free(&whole->arena);
}

static bool measure_study(const char *what, const Study *study, double target, double cap,
                          int repeats, Error *error) {
    if (strcmp(what, "race") == 0)
        return bench_race(study, target, cap, repeats, error);
    if (strcmp(what, "solve") == 0 || strcmp(what, "train") == 0)
        return bench_solve(study, strcmp(what, "train") == 0, cap, repeats, error);
    if (strcmp(what, "stages") == 0)
        return bench_stages(study, repeats, error);
    if (strcmp(what, "export") == 0)
        return bench_export(study, error);
    if (strcmp(what, "steps") == 0)
        return bench_export_steps(study, error);
    return FAIL(error, EBOC_BAD_INPUT, USAGE);
}

static bool measure(int argc, char **argv, Error *error) {
    if (argc == 2 && strcmp(argv[1], "kernels") == 0) {
        bench_kernels();
        return true;
    }
    if (argc < 6)
        return FAIL(error, EBOC_BAD_INPUT, USAGE);
    Study *study = study_file_read(argv[2], (const char *const *)argv + 6, argc - 6, error);
    if (!study)
        return false;
    bool ok = measure_study(argv[1], study, strtod(argv[3], NULL), strtod(argv[4], NULL),
                            (int)strtol(argv[5], NULL, 10), error);
    study_free(study);
    return ok;
}

int main(int argc, char **argv) {
    Error error;
    if (measure(argc, argv, &error))
        return 0;
    fprintf(stderr, "bench: %s\n", error.message);
    return 1;
}
