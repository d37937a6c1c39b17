#include "sddp/bellman/outcomes.h"

#include "sddp/bellman/problem_build.h"

bool outcomes_start(Outcomes *outcomes, const Node *node, const Scenarios *scenarios,
                    Successors successors, Error *error) {
    *outcomes = (Outcomes){.problem = problem_create_like(node->problem, scenarios, error)};
    Problem *problem = outcomes->problem;
    if (!problem)
        return false;
    sampled_build(&outcomes->cost, &node->part->cost, node->part, &problem->scenarios,
                  &problem->arena);
    if (problem->arena.failed)
        return error_no_memory(error);
    return future_start(&outcomes->future, problem, successors, error) &&
           future_follow_cuts(&outcomes->future, error);
}

void outcomes_free(Outcomes *outcomes) {
    future_free(&outcomes->future);
    problem_free(outcomes->problem);
    *outcomes = (Outcomes){0};
}

void outcomes_add(Outcomes *outcomes, const double *z, double weight, double *sums) {
    int count = outcomes->problem->scenarios.count;
    future_value(&outcomes->future, z);
    add_scaled(sums, weight, sampled_evaluate(&outcomes->cost, z), count);
    add_scaled(sums, weight * outcomes->problem->discount, outcomes->future.values, count);
}
