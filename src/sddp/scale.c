/* Things that are added together have about the same size. That carries a size from the noise to
 * the states and on to the controls. Limits are asked last, since 1e9 may only mean "no limit". */
#include "sddp/scale.h"

#include <math.h>

#include "base/estimate.h"

static double mean_size(const Samples *samples, const Problem *problem) {
    if (!samples->varying)
        return fabs(samples->fixed);
    double sum = 0;
    for (int j = 0; j < problem->scenarios.count; j++)
        sum += problem->scenarios.weights[j] * fabs(samples->varying[j]);
    return sum;
}

/* Gives each variable of f that has no size yet the size of what it is added to. True if it did. */
static bool spread_through(const SampledFunction *f, double size, Problem *problem) {
    const SampledTerm *end = f->terms + f->term_count;
    bool changed = false;
    size = larger(size, mean_size(&f->constant, problem));
    for (const SampledTerm *term = f->terms; term < end; term++)
        if (term->kind == TERM_VARIABLE)
            size = larger(size,
                          mean_size(&term->coefficient, problem) * problem->scales[term->column]);
    for (const SampledTerm *term = f->terms; term < end; term++) {
        for (int a = 0; a < term->argument_count; a++)
            changed |= spread_through(&term->arguments[a], 0, problem);
        double factor = mean_size(&term->coefficient, problem);
        if (term->kind == TERM_VARIABLE && problem->scales[term->column] == 0 && factor > 0) {
            problem->scales[term->column] = size / factor;
            changed |= size / factor > 0;
        }
    }
    return changed;
}

static bool spread_through_dynamics(Problem *problem) {
    bool changed = false;
    for (int i = 0; i < problem->states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        changed |= spread_through(f, problem->scales[i], problem);
        for (int t = 0; t < f->term_count && problem->scales[i] == 0; t++) {
            problem->scales[i] =
                mean_size(&f->terms[t].coefficient, problem) * problem->scales[f->terms[t].column];
            changed |= problem->scales[i] > 0;
        }
    }
    return changed;
}

static double initial_size(const Problem *problem, int state) {
    return fabs(problem->part->model->initial[problem->part->variables[state]]);
}

static bool take_initial_states(Problem *problem) {
    bool changed = false;
    for (int i = 0; i < problem->states; i++)
        if (problem->scales[i] == 0 && initial_size(problem, i) > 0) {
            problem->scales[i] = initial_size(problem, i);
            changed = true;
        }
    return changed;
}

static bool spread_through_cost(Problem *problem) {
    bool changed = false;
    for (int t = 0; t < problem->term_count; t++)
        changed |= spread_through(&problem->terms[t].function, 0, problem);
    return changed;
}

static bool spread_through_constraints(Problem *problem) {
    bool changed = false;
    for (int i = 0; i < problem->part->constraint_count; i++)
        changed |= spread_through(&problem->constraints[i], 0, problem);
    return changed;
}

static void take_a_limit(Problem *problem, int variable) {
    Interval bounds = part_variable(problem->part, variable)->bounds;
    double size = larger(isfinite(bounds.low) ? fabs(bounds.low) : 0,
                         isfinite(bounds.high) ? fabs(bounds.high) : 0);
    problem->scales[variable] = size > 0 ? size : 1;
}

/* Adds the logarithm of what a typical move of each variable in f does to the cost. */
static void add_effects(const SampledFunction *f, double log_factor, int power,
                        const Problem *problem, Moments *effects) {
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        double factor = mean_size(&term->coefficient, problem);
        if (factor == 0)
            continue;
        double log_term = log_factor + power * log(factor);
        if (term->kind == TERM_VARIABLE)
            moments_add(effects, log_term + power * log(problem->scales[term->column]));
        for (int a = 0; a < term->argument_count; a++)
            add_effects(&term->arguments[a], log_term,
                        term->kind == TERM_SQUARE ? smaller_int(2 * power, 64) : power, problem,
                        effects);
    }
}

/* A geometric mean, which one huge penalty does not dominate. */
static double typical_cost(const Problem *problem) {
    Moments effects = {0};
    for (int i = 0; i < problem->size; i++)
        if (problem->linear[i] != 0)
            moments_add(&effects, log(fabs(problem->linear[i]) * problem->scales[i]));
    for (int t = 0; t < problem->term_count; t++)
        add_effects(&problem->terms[t].function, 0, 1, problem, &effects);
    return exp(effects.mean);
}

void scale_problem(Problem *problem) {
    for (int i = 0; i < problem->states; i++) {
        double push = mean_size(&problem->dynamics[i].constant, problem);
        problem->scales[i] = push > 0 ? larger(push, 1e-3 * initial_size(problem, i)) : 0;
    }
    for (int i = 0; i < problem->size; i++)
        while (problem->scales[i] == 0)
            if (!spread_through_dynamics(problem) && !take_initial_states(problem) &&
                !spread_through_cost(problem) && !spread_through_constraints(problem))
                take_a_limit(problem, i);
    problem->cost_scale = typical_cost(problem);
}
