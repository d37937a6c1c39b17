#include "sddp/bellman/outcomes.h"

#include "sddp/bellman/problem_build.h"

bool outcomes_start(Outcomes *outcomes, const Stage *stage, const Scenarios *scenarios,
                    Error *error) {
    Problem *problem = problem_create_like(stage->problem, scenarios, error);
    *outcomes = (Outcomes){problem, .stage = *stage};
    outcomes->stage.problem = problem;
    if (!problem)
        return false;
    sampled_build(&outcomes->cost, &problem->part->cost, problem->part, &problem->scenarios,
                  &problem->arena);
    outcomes->scratch = ARENA_NEW(&problem->arena, double, outcomes->cost.room);
    return !problem->arena.failed || error_no_memory(error);
}

void outcomes_free(Outcomes *outcomes) {
    workspace_free(&outcomes->workspace);
    problem_free(outcomes->problem);
    *outcomes = (Outcomes){0};
}

bool outcomes_add(Outcomes *outcomes, const double *z, double allowed, double weight, double *sums,
                  Error *error) {
    const Stage *stage = &outcomes->stage;
    const Future *future = &outcomes->workspace.future;
    int count = stage->problem->scenarios.count;
    if (!bellman_evaluate(stage, z, allowed, &outcomes->workspace, NULL, error))
        return false;
    add_scaled(sums, weight, sampled_evaluate(&outcomes->cost, z, outcomes->scratch), count);
    for (int m = 0; m < stage->successor_count; m++)
        add_scaled(sums, weight * stage->problem->discount * stage->successors[m].probability,
                   future_row(future, future->values, m), count);
    return true;
}
