/* Things that are added together have about the same size. That carries a size from the noise to
 * the states and on to the controls. Limits are asked last, since 1e9 may only mean "no limit". */
#include "sddp/bellman/scale.h"

#include <math.h>

#include "base/estimate.h"
#include "sddp/bellman/weights.h"

/* No typical size is below this share of the largest scenario, as it would be if all the weight lay
 * on draws near 0. */
static const double LEAST_SCALE_OF_LARGEST = 1e-4;

static double mean_size(const Samples *samples, const Problem *problem) {
    if (!samples->varying)
        return fabs(samples->fixed);
    double sum = 0, largest = 0;
    for (int j = 0; j < problem->scenarios.count; j++) {
        sum += weights_of(problem)[j] * fabs(samples->varying[j]);
        largest = larger(largest, fabs(samples->varying[j]));
    }
    return larger(sum, LEAST_SCALE_OF_LARGEST * largest);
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
    return fabs(problem->part->model->initial[problem->part->indices[state]]);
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
    for (int i = 0; i < problem->constraint_count; i++)
        changed |= spread_through(&problem->constraints[i].function, 0, problem);
    return changed;
}

static void take_a_limit(Problem *problem, int variable) {
    Interval bounds = problem->bounds[variable];
    double size = larger(isfinite(bounds.low) ? fabs(bounds.low) : 0,
                         isfinite(bounds.high) ? fabs(bounds.high) : 0);
    problem->scales[variable] = size > 0 ? size : 1;
}

/* The logarithms of what a typical move of each variable does to the cost. */
typedef struct {
    Moments kept; /* those up to the ceiling */
    double ceiling;
} Effects;

static void add_effect(Effects *effects, double logarithm) {
    if (logarithm <= effects->ceiling)
        moments_add(&effects->kept, logarithm);
}

static void add_effects(const SampledFunction *f, double log_factor, int power,
                        const Problem *problem, Effects *effects) {
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        double factor = mean_size(&term->coefficient, problem);
        if (factor == 0)
            continue;
        double log_term = log_factor + power * log(factor);
        if (term->kind == TERM_VARIABLE)
            add_effect(effects, log_term + power * log(problem->scales[term->column]));
        for (int a = 0; a < term->argument_count; a++)
            add_effects(&term->arguments[a], log_term,
                        term->kind == TERM_SQUARE ? smaller_int(2 * power, 64) : power, problem,
                        effects);
    }
}

static Effects effects_up_to(const Problem *problem, double ceiling) {
    Effects effects = {.ceiling = ceiling};
    for (int i = 0; i < problem->size; i++)
        if (problem->linear[i] != 0)
            add_effect(&effects, log(fabs(problem->linear[i]) * problem->scales[i]));
    for (int t = 0; t < problem->term_count; t++)
        add_effects(&problem->terms[t].function, 0, 1, problem, &effects);
    return effects;
}

/* A cost this many times the typical one is a penalty, and must not set the scale. */
static const double PENALTY_RATIO = 30;

/* The geometric mean of the effects, without the penalties: those far above the mean of all. If
 * that leaves only a few, they may be tiny costs that break ties, so the scale is set higher. Too
 * low a scale only costs time, while too high a one hides the gap. */
static void scale_cost(Problem *problem) {
    Effects all = effects_up_to(problem, INFINITY);
    Effects usual = effects_up_to(problem, all.kept.mean + log(PENALTY_RATIO));
    double typical = usual.kept.mean;
    if (2 * usual.kept.count < all.kept.count)
        typical = smaller(all.kept.mean, typical + log(PENALTY_RATIO));
    problem->cost_scale = exp(typical);
}

/* A control that barely moves one state would get a vast size from it. It is no larger than its
 * limits, nor than it takes to move any state by that state's size. */
static void shrink_controls(Problem *problem) {
    for (int i = 0; i < problem->states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
            double *scale = &problem->scales[term->column];
            double factor = mean_size(&term->coefficient, problem);
            if (term->column >= problem->states && factor * *scale > problem->scales[i])
                *scale = problem->scales[i] / factor;
        }
    }
    for (int i = problem->states; i < problem->size; i++) {
        Interval limits = problem->bounds[i];
        double most = larger(fabs(limits.low), fabs(limits.high));
        if (most > 0)
            problem->scales[i] = smaller(most, problem->scales[i]);
    }
}

/* A state's scale is at least this share of its start, lest a faint noise make it tiny. */
static const double LEAST_SCALE_OF_START = 1e-3;

void scale_problem(Problem *problem) {
    for (int i = 0; i < problem->states; i++) {
        double push = mean_size(&problem->dynamics[i].constant, problem);
        problem->scales[i] =
            push > 0 ? larger(push, LEAST_SCALE_OF_START * initial_size(problem, i)) : 0;
    }
    for (int i = 0; i < problem->size; i++)
        while (problem->scales[i] == 0)
            if (!spread_through_dynamics(problem) && !take_initial_states(problem) &&
                !spread_through_cost(problem) && !spread_through_constraints(problem))
                take_a_limit(problem, i);
    shrink_controls(problem);
    scale_cost(problem);
    copy(problem->next_scales, problem->scales, problem->states);
}

static double size_of_form(const SampledFunction *f, const Problem *problem) {
    double size = mean_size(&f->constant, problem);
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
        size = larger(size, mean_size(&term->coefficient, problem) * problem->scales[term->column]);
    return size;
}

void scale_half(Problem *problem, const Problem *gauge, const Problem *before) {
    int controls = problem->size - problem->states;
    problem->cost_scale = gauge->cost_scale;
    if (before) {
        copy(problem->scales, before->next_scales, problem->states);
        copy(problem->scales + problem->states, gauge->scales + gauge->size - controls, controls);
    } else {
        copy(problem->scales, gauge->scales, problem->size);
    }
    bool ends_step = problem->part->next_variables == gauge->part->variables;
    for (int i = 0; i < problem->next_states; i++) {
        double size = ends_step ? gauge->scales[i] : size_of_form(&problem->dynamics[i], problem);
        problem->next_scales[i] = size > 0 ? size : *gauge->scales;
    }
}
