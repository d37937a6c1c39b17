/* A model's Function with its coefficients worked out for every scenario. It is evaluated for all
 * scenarios at once, and its tangent comes from a reverse pass. */
#ifndef SDDP_BELLMAN_SAMPLED_H
#define SDDP_BELLMAN_SAMPLED_H

#include "base/limits.h"
#include "model/part.h"
#include "scenario/scenarios.h"

typedef struct {
    double *varying; /* one a scenario, or NULL if all equal `fixed` */
    double fixed;
} Samples;

static inline double samples_at(const Samples *samples, int scenario) {
    return samples->varying ? samples->varying[scenario] : samples->fixed;
}

/* Σ_j weights[j] · samples[j] */
double samples_dot(const Samples *samples, const double *weights, int count);

typedef struct {
    TermKind kind;
    Samples coefficient;
    int column; /* of a variable, within its part */
    int argument_count;
    struct SampledFunction *arguments;
    size_t at; /* where its scratch starts in its function's */
} SampledTerm;

typedef struct SampledFunction {
    int scenarios, term_count;
    Samples constant;
    SampledTerm *terms;
    size_t at, room; /* where its scratch starts in its term's, and how long it is */
} SampledFunction;

/* The caller checks the arena. */
void sampled_build(SampledFunction *sampled, const Function *f, const Part *part,
                   const Scenarios *scenarios, Arena *arena);

/* The value in each scenario, at the start of the scratch. An affine function needs no more of it.
 */
const double *sampled_evaluate(const SampledFunction *f, const double *z, double *scratch);

/* The tangent of Σ_j weights[j] · f(z, ξ_j) where f was last evaluated in this scratch. Adds its
 * gradient, and returns its value at 0. That is summed from the constants, so it keeps its digits
 * however far out z lies. */
double sampled_add_tangent(const SampledFunction *f, const double *weights, double *scratch,
                           double *gradient);

/* Sets every constant to 0, also within the arguments. */
void sampled_drop_constants(SampledFunction *f);

bool sampled_has(const SampledFunction *f, TermKind kind);

static inline bool sampled_is_affine(const SampledFunction *f) {
    return f->room == (size_t)f->scenarios;
}

#endif
