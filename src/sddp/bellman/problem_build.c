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

static Scenarios copy_scenarios(const Scenarios *given, const Part *part, Arena *arena) {
    size_t count = (size_t)given->count;
    Scenarios own = *given;
    own.weights = arena_copy(arena, given->weights, count, sizeof(double));
    own.columns = ARENA_NEW(arena, const double *, part->model->noises);
    for (int i = 0; own.columns && i < part->noises; i++)
        own.columns[part->noise_indices[i]] =
            arena_copy(arena, given->columns[part->noise_indices[i]], count, sizeof(double));
    return own;
}

static bool build(Problem *problem, const Scenarios *scenarios, Error *error) {
    const Part *part = problem->part;
    Arena *arena = &problem->arena;
    problem->scenarios = copy_scenarios(scenarios, part, arena);
    problem->bounds = ARENA_NEW(arena, Interval, problem->size);
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < problem->size; i++)
        problem->bounds[i] = part_variable(part, i)->bounds;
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

Problem *problem_create(const Part *part, const Scenarios *scenarios, Error *error) {
    Arena arena = {0};
    Problem *problem = ARENA_NEW(&arena, Problem, 1);
    if (!problem) {
        error_no_memory(error);
        return NULL;
    }
    *problem =
        (Problem){part,          part->model->discount, part->states, part->states + part->controls,
                  .fineness = 1, .arena = arena};
    if (build(problem, scenarios, error))
        return problem;
    problem_free(problem);
    return NULL;
}

Problem *problem_create_recession(const Problem *original, Error *error) {
    Problem *problem = problem_create(original->part, &original->scenarios, error);
    if (!problem)
        return NULL;
    problem->fineness = original->fineness;
    problem->constant = 0;
    for (int t = 0; t < problem->term_count; t++)
        sampled_drop_constants(&problem->terms[t].function);
    for (int i = 0; i < problem->states; i++)
        sampled_drop_constants(&problem->dynamics[i]);
    for (int c = 0; c < problem->part->constraint_count; c++)
        sampled_drop_constants(&problem->constraints[c]);
    for (Interval *bounds = problem->bounds; bounds < problem->bounds + problem->size; bounds++)
        *bounds = (Interval){isinf(bounds->low) ? bounds->low : 0,
                             isinf(bounds->high) ? bounds->high : 0};
    return problem;
}

void problem_free(Problem *problem) {
    if (problem)
        arena_free(&problem->arena);
}
