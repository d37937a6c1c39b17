/* A model's Function with its coefficients worked out for every scenario. It is evaluated for all
 * scenarios at once, and its subgradient comes from a reverse pass. */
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
    double *values, *weights; /* of the last forward and reverse pass */
} SampledTerm;

typedef struct SampledFunction {
    int scenarios;
    Samples constant;
    int term_count;
    SampledTerm *terms;
    double *values; /* of the last forward pass */
} SampledFunction;

/* The caller checks the arena. */
void sampled_build(SampledFunction *sampled, const Function *f, const Part *part,
                   const Scenarios *scenarios, Arena *arena);

/* The value in each scenario. */
const double *sampled_evaluate(const SampledFunction *f, const double *z);

/* Adds Σ_j weights[j] · ∂f(z, ξ_j). Unless f is affine, z is where it was last evaluated. */
void sampled_add_gradient(const SampledFunction *f, const double *weights, double *gradient);

/* Sets every constant to 0, also within the arguments. */
void sampled_drop_constants(SampledFunction *f);

bool sampled_has(const SampledFunction *f, TermKind kind);

#endif
