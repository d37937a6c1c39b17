#include "sddp/bellman/problem_build.h"

#include <math.h>

#include "sddp/bellman/scale.h"
#include "sddp/bellman/weights.h"

static const double CERTAIN = 1;
static const Scenarios ONE_SCENARIO = {.count = 1, .weights = &CERTAIN};

static bool holds_noise(const Term *term, const Model *model) {
    bool noises[MAX_NOISES];
    memset(noises, false, (size_t)model->noises);
    term_mark_noises(term, noises);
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
        bool is_random = holds_noise(term, part->model);
        const double *weights = is_random ? weights_of(problem) : &CERTAIN;
        sampled_build(&sampled, &(Function){.constant = zero, .terms = &alone}, part,
                      is_random ? scenarios : &ONE_SCENARIO, arena);
        problem->room = sampled.room > problem->room ? sampled.room : problem->room;
        if (term->kind != TERM_VARIABLE)
            problem->terms[problem->term_count++] = (CostTerm){sampled, weights};
        else if (!arena->failed)
            sampled_add_tangent(&sampled, weights, NULL, problem->linear);
    }
    sampled_build(&sampled, &(Function){.constant = part->cost.constant}, part, scenarios, arena);
    problem->constant = samples_dot(&sampled.constant, weights_of(problem), scenarios->count);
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

/* Only a whole step, which is never solved, has noise in its constraints. */
static Problem *create_unscaled(const Part *part, const Scenarios *scenarios, bool is_gauge,
                                Error *error) {
    Arena own = {0};
    Problem *problem = ARENA_NEW(&own, Problem, 1);
    if (!problem) {
        error_no_memory(error);
        return NULL;
    }
    *problem = (Problem){part,
                         part->discount,
                         part->states,
                         part->states + part->controls,
                         part->next_states,
                         .constraint_count = part->constraint_count,
                         .room = (size_t)scenarios->count,
                         .arena = own};
    Arena *arena = &problem->arena;
    problem->scenarios = copy_scenarios(scenarios, part, arena);
    problem->bounds = ARENA_NEW(arena, Interval, problem->size);
    problem->dynamics = ARENA_NEW(arena, SampledFunction, part->next_states);
    problem->constraints = ARENA_NEW(arena, SampledConstraint, part->constraint_count);
    problem->scales = ARENA_NEW(arena, double, problem->size);
    problem->next_scales = ARENA_NEW(arena, double, part->next_states);
    for (int i = 0; i < problem->size && !arena->failed; i++)
        problem->bounds[i] = part->variables[i].bounds;
    for (int i = 0; i < part->next_states && !arena->failed; i++)
        sampled_build(&problem->dynamics[i], part->dynamics[i], part, &problem->scenarios, arena);
    for (int c = 0; c < part->constraint_count && !arena->failed; c++) {
        const Constraint *given = &part->constraints[c];
        SampledConstraint *sampled = &problem->constraints[c];
        *sampled = (SampledConstraint){.is_equality = given->is_equality, .text = given->text};
        sampled_build(&sampled->function, given->function, part,
                      is_gauge ? &problem->scenarios : &ONE_SCENARIO, arena);
        if (sampled->function.room > problem->room)
            problem->room = sampled->function.room;
    }
    build_cost(problem, arena);
    if (!arena->failed)
        return problem;
    error_no_memory(error);
    problem_free(problem);
    return NULL;
}

static Problem *check_scales(Problem *problem, Error *error) {
    if (all_finite(problem->scales, problem->size) &&
        all_finite(problem->next_scales, problem->next_states) && isfinite(problem->cost_scale))
        return problem;
    error_set(error, EBOC_NUMERICAL_FAILURE, "the scenarios hold a number that is too large");
    problem_free(problem);
    return NULL;
}

Problem *problem_create(const Part *part, const Scenarios *scenarios, Error *error) {
    Problem *problem = create_unscaled(part, scenarios, false, error);
    if (!problem)
        return NULL;
    scale_problem(problem);
    return check_scales(problem, error);
}

/* A step's typical sizes need only a rough picture of its noise. */
enum { GAUGE_SCENARIOS = 8 };

/* Each noise runs through its strata from another start, so that a difference of two is not always
 * 0. */
Problem *problem_create_gauge(const Part *whole, const Law *laws, Error *error) {
    double weights[GAUGE_SCENARIOS];
    Arena arena = {0};
    fill(weights, 1.0 / GAUGE_SCENARIOS, GAUGE_SCENARIOS);
    Scenarios rough = {GAUGE_SCENARIOS, weights,
                       .columns = ARENA_NEW(&arena, const double *, whole->model->noises)};
    for (int i = 0; i < whole->noises; i++) {
        double *twice = ARENA_NEW(&arena, double, 2 * GAUGE_SCENARIOS);
        if (arena.failed)
            break;
        law_strata(&laws[whole->noise_indices[i]], GAUGE_SCENARIOS, twice);
        copy(twice + GAUGE_SCENARIOS, twice, GAUGE_SCENARIOS);
        rough.columns[whole->noise_indices[i]] = twice + i % GAUGE_SCENARIOS;
    }
    Problem *problem = arena.failed ? NULL : create_unscaled(whole, &rough, true, error);
    if (arena.failed)
        error_no_memory(error);
    arena_free(&arena);
    if (problem)
        scale_problem(problem);
    return problem;
}

Problem *problem_create_half(const Part *part, const Scenarios *scenarios, const Problem *gauge,
                             const Problem *before, Error *error) {
    Problem *problem = create_unscaled(part, scenarios, false, error);
    if (!problem)
        return NULL;
    scale_half(problem, gauge, before);
    return check_scales(problem, error);
}

Problem *problem_create_like(const Problem *original, const Scenarios *scenarios, Error *error) {
    Problem *problem = create_unscaled(original->part, scenarios, false, error);
    if (!problem)
        return NULL;
    copy(problem->scales, original->scales, problem->size);
    copy(problem->next_scales, original->next_scales, problem->next_states);
    problem->cost_scale = original->cost_scale;
    return problem;
}

Problem *problem_create_recession(const Problem *original, Error *error) {
    Problem *problem = problem_create_like(original, &original->scenarios, error);
    if (!problem)
        return NULL;
    problem->constant = 0;
    for (int t = 0; t < problem->term_count; t++)
        sampled_drop_constants(&problem->terms[t].function);
    for (int i = 0; i < problem->next_states; i++)
        sampled_drop_constants(&problem->dynamics[i]);
    for (int c = 0; c < problem->constraint_count; c++)
        sampled_drop_constants(&problem->constraints[c].function);
    for (Interval *bounds = problem->bounds; bounds < problem->bounds + problem->size; bounds++)
        *bounds = (Interval){isinf(bounds->low) ? bounds->low : 0,
                             isinf(bounds->high) ? bounds->high : 0};
    return problem;
}

void problem_free(Problem *problem) {
    if (problem)
        arena_free(&problem->arena);
}
