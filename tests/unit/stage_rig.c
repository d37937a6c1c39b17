#include "stage_rig.h"

#include "sddp/bellman/problem_build.h"

void stage_rig_seed(StageRig *rig, int seed) {
    *rig = (StageRig){.seed = seed};
    random_start(&rig->random, (RandomKey){(uint64_t)seed, 0}, STREAM_DATA, 0);
}

void stage_rig_start(StageRig *rig, Study *study, double floor_value) {
    Error *error = &rig->error;
    Law laws[MOST_SIZE];
    Parts parts;
    Scenarios scenarios;
    rig->study = study;
    for (int i = 0; i < study->model.noises; i++)
        laws[i] = study->noises[i].truth;
    rig->forecast = forecast_create(study->model.noises, (ForecastOptions){.scenarios = 10},
                                    (RandomKey){1, 0}, error);
    assert_ok(rig->forecast && forecast_assume(rig->forecast, laws, error) &&
                  parts_find(&study->model, false, &rig->arena, &parts, error) &&
                  forecast_scenarios(rig->forecast, part_noises(parts.items), &rig->arena,
                                     &scenarios, error),
              *error);
    assert_ok(rig->problem = problem_create(parts.items, &scenarios, error), *error);
    rig->cuts = cuts_of(rig->problem->states);
    rig->itself = (Successor){&rig->cuts, 1};
    assert_ok(cuts_reset(&rig->cuts, floor_value, error), *error);
}

void stage_rig_free(StageRig *rig) {
    for (int kind = 0; kind < KINDS; kind++)
        workspace_free(&rig->workspaces[kind]);
    cuts_free(&rig->cuts);
    problem_free(rig->problem);
    forecast_free(rig->forecast);
    arena_free(&rig->arena);
    study_free(rig->study);
}

Stage stage_rig_stage(const StageRig *rig, int kind) {
    return (Stage){rig->problem, 1, &rig->itself, (StageKind)kind};
}

Answer stage_rig_solve(StageRig *rig, int kind, Query query) {
    Stage stage = stage_rig_stage(rig, kind);
    Answer answer;
    if (!bellman_solve(&stage, &query, &rig->workspaces[kind], &answer, &rig->error))
        fail_at(__FILE__, __LINE__, "%s, at seed %d, in\n%s", rig->error.message, rig->seed,
                rig->study->resolved);
    return answer;
}
