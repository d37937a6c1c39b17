#include "sddp/bellman/problem.h"

bool problem_is_piecewise_linear(const Problem *problem) {
    for (int t = 0; t < problem->term_count; t++)
        if (sampled_has(&problem->terms[t].function, TERM_SQUARE))
            return false;
    for (int c = 0; c < problem->constraint_count; c++)
        if (sampled_has(&problem->constraints[c].function, TERM_SQUARE))
            return false;
    return true;
}

double problem_expected_cost(const Problem *problem, const double *z, double *scratch) {
    double sum = problem->constant + dot(problem->linear, z, problem->size);
    for (const CostTerm *term = problem->terms; term < problem->terms + problem->term_count; term++)
        sum += long_dot(sampled_evaluate(&term->function, z, scratch), term->weights,
                        term->function.scenarios);
    return sum;
}

static void take_noise(const Problem *problem, int scenario, double *noise) {
    const Part *part = problem->part;
    for (const int *index = part->noise_indices; index < part->noise_indices + part->noises;
         index++)
        noise[*index] = problem->scenarios.columns[*index][scenario];
}

double problem_scenario_cost(const Problem *problem, const double *z, int scenario) {
    double noise[MAX_NOISES];
    take_noise(problem, scenario, noise);
    return function_value(&problem->part->cost, z, noise);
}

bool problem_step(const Problem *problem, double *z, int scenario, Error *error) {
    double noise[MAX_NOISES];
    take_noise(problem, scenario, noise);
    return part_step(problem->part, problem->next_scales, z, noise, error);
}
