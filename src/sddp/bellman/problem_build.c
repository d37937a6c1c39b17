#include "sddp/bellman/problem_build.h"

#include <math.h>

#include "sddp/bellman/scale.h"

static const double CERTAIN = 1;
static const Scenarios ONE_SCENARIO = {.count = 1, .weights = &CERTAIN};

static bool holds_noise(const Term *term, const Model *model) {
    bool variables[2 * MAX_DIMENSION], noises[MAX_DIMENSION] = {0};
    term_mark(term, variables, noises);
    return memchr(noises, true, (size_t)model->noises) != NULL;
}

/* Each curved term stands alone, and the affine rest is replaced by its expectation. */
static void build_cost(Problem *problem, Arena *arena) {
    const Part *part = problem->part;
    const Scenarios *scenarios = &problem->scenarios;
    int count = 0;
    for (const Term *term = part->cost.terms; term; term = term->next)
        count++;
    problem->terms = ARENA_NEW(arena, CostTerm, count);
    problem->linear = ARENA_NEW(arena, double, problem->size);
    const Coefficient *zero = coefficient_number(arena, 0);
    SampledFunction sampled;
    for (const Term *term = part->cost.terms; term && !arena->failed; term = term->next) {
        Term alone = *term;
        alone.next = NULL;
        const Scenarios *own = holds_noise(term, part->model) ? scenarios : &ONE_SCENARIO;
        sampled_build(&sampled, &(Function){.constant = zero, .terms = &alone}, part, own, arena);
        if (term->kind != TERM_VARIABLE)
            problem->terms[problem->term_count++] = (CostTerm){sampled, own->weights};
        else if (!arena->failed)
            sampled_add_gradient(&sampled, own->weights, problem->linear);
    }
    sampled_build(&sampled, &(Function){.constant = part->cost.constant}, part, scenarios, arena);
    problem->constant = samples_dot(&sampled.constant, scenarios->weights, scenarios->count);
}

static bool build(Problem *problem, const Forecast *forecast, Error *error) {
    const Part *part = problem->part;
    Arena *arena = &problem->arena;
    if (!forecast_scenarios(forecast, part->noise_indices, part->noises, arena, &problem->scenarios,
                            error))
        return false;
    problem->dynamics = ARENA_NEW(arena, SampledFunction, part->states);
    problem->constraints = ARENA_NEW(arena, SampledFunction, part->constraint_count);
    problem->scales = ARENA_NEW(arena, double, problem->size);
    for (int i = 0; i < part->states && !arena->failed; i++)
        sampled_build(&problem->dynamics[i], part->model->dynamics[part->variables[i]], part,
                      &problem->scenarios, arena);
    for (int i = 0; i < part->constraint_count && !arena->failed; i++)
        sampled_build(&problem->constraints[i], part->constraints[i].function, part, &ONE_SCENARIO,
                      arena);
    build_cost(problem, arena);
    if (arena->failed)
        return error_no_memory(error);
    scale_problem(problem);
    if (!all_finite(problem->scales, problem->size) || !isfinite(problem->cost_scale))
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "the scenarios hold a number that is too large");
    return true;
}

Problem *problem_create(const Part *part, const Forecast *forecast, Error *error) {
    Arena arena = {0};
    Problem *problem = ARENA_NEW(&arena, Problem, 1);
    if (!problem) {
        error_no_memory(error);
        return NULL;
    }
    *problem = (Problem){part, part->model->discount, part->states, part->states + part->controls,
                         .arena = arena};
    if (build(problem, forecast, error))
        return problem;
    problem_free(problem);
    return NULL;
}

void problem_free(Problem *problem) {
    if (problem)
        arena_free(&problem->arena);
}
