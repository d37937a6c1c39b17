#include "sddp/bellman/future.h"

#include <stdlib.h>

#include "base/tuning.h"

static bool noise_only_adds(const Problem *problem) {
    for (int i = 0; i < problem->next_states; i++)
        for (int t = 0; t < problem->dynamics[i].term_count; t++)
            if (problem->dynamics[i].terms[t].coefficient.varying)
                return false;
    return true;
}

bool future_start(Future *future, const Problem *problem, Successors successors, Error *error) {
    int count = problem->scenarios.count, stride = kernel_stride(count);
    Arena *arena = &future->arena;
    *future = (Future){.problem = problem, .kernel = kernel_best(), .stride = stride};
    future->points = ARENA_NEW(arena, double, row_at(problem->next_states, stride));
    future->values = ARENA_NEW(arena, double, stride);
    future->weights = ARENA_NEW(arena, double, stride);
    future->branches = ARENA_NEW(arena, Branch, successors.count);
    for (int m = 0; m < successors.count && !arena->failed; m++)
        future->branches[future->count++] =
            (Branch){successors.items[m].cuts, successors.items[m].probability,
                     .values = ARENA_NEW(arena, double, stride),
                     .winners = ARENA_NEW(arena, int64_t, stride)};
    if (arena->failed)
        return error_no_memory(error);
    future->has_tables = problem->next_states >= LEAST_TABULATED_STATES &&
                         count >= LEAST_TABULATED_SCENARIOS && count <= MOST_TABULATED_SCENARIOS &&
                         noise_only_adds(problem);
    for (int i = 0; i < problem->next_states && future->has_tables; i++)
        for (int j = 0; j < count; j++)
            future->points[row_at(i, stride) + j] = samples_at(&problem->dynamics[i].constant, j);
    return true;
}

void future_free(Future *future) {
    for (int m = 0; m < future->count; m++) {
        free(future->branches[m].table.items);
        free(future->branches[m].heights.items);
    }
    arena_free(&future->arena);
}

unsigned long future_version(const Future *future) {
    unsigned long sum = 0;
    for (int m = 0; m < future->count; m++)
        sum += future->branches[m].cuts->version;
    return sum;
}

static bool tabulate(const Future *future, Branch *branch, Error *error) {
    const Cuts *cuts = branch->cuts;
    if (branch->version != cuts->version)
        branch->tabulated = 0;
    branch->version = cuts->version;
    if (!doubles_reserve(&branch->table, row_at(cuts->count, future->stride), error) ||
        !doubles_reserve(&branch->heights, (size_t)cuts->count, error))
        return false;
    for (; branch->tabulated < cuts->count; branch->tabulated++) {
        double *row = branch->table.items + row_at(branch->tabulated, future->stride);
        const double *slope = cuts_slope(cuts, branch->tabulated);
        fill(row, 0, (size_t)future->stride);
        for (int i = 0; i < cuts->states; i++)
            add_scaled(row, slope[i], future->points + row_at(i, future->stride), future->stride);
    }
    return true;
}

bool future_follow_cuts(Future *future, Error *error) {
    for (int m = 0; m < future->count && future->has_tables; m++)
        if (!tabulate(future, &future->branches[m], error))
            return false;
    return true;
}

/* The height of each cut at Ax + Bu. */
static void measure_heights(const Problem *problem, Branch *branch, const double *z) {
    double common[MAX_DIMENSION];
    for (int i = 0; i < branch->cuts->states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        common[i] = 0;
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            common[i] += term->coefficient.fixed * z[term->column];
    }
    for (int k = 0; k < branch->cuts->count; k++)
        branch->heights.items[k] = cuts_height(branch->cuts, k, common);
}

static void evaluate_branch(const Future *future, Branch *branch, const double *z) {
    const Cuts *cuts = branch->cuts;
    if (cuts->states == 1 && cuts->count >= LEAST_BISECTED_CUTS) {
        for (int j = 0; j < future->problem->scenarios.count; j++) {
            int k = envelope_highest(&cuts->envelope, future->points[j]);
            branch->winners[j] = k;
            branch->values[j] =
                cuts->intercepts.items[k] + cuts->slopes.items[k] * future->points[j];
        }
        return;
    }
    KernelTask task = {.cuts = cuts->count,
                       .dimension = cuts->states,
                       .count = future->problem->scenarios.count,
                       .stride = future->stride,
                       .heights = cuts->intercepts.items,
                       .slopes = cuts->slopes.items,
                       .points = future->points,
                       .highest = branch->values,
                       .winner = branch->winners};
    if (future->has_tables) {
        measure_heights(future->problem, branch, z);
        task.heights = branch->heights.items;
        task.table = branch->table.items;
    }
    future->kernel->run(&task);
}

double future_value(Future *future, const double *z) {
    const Problem *problem = future->problem;
    int count = problem->scenarios.count;
    for (int i = 0; i < problem->next_states && !future->has_tables; i++)
        copy(future->points + row_at(i, future->stride), sampled_evaluate(&problem->dynamics[i], z),
             count);
    fill(future->values, 0, (size_t)count);
    for (Branch *branch = future->branches; branch < future->branches + future->count; branch++) {
        evaluate_branch(future, branch, z);
        add_scaled(future->values, branch->probability, branch->values, count);
    }
    return dot(future->values, problem->scenarios.weights, count);
}

void future_add_gradient(Future *future, double *gradient) {
    const Problem *problem = future->problem;
    const Branch *end = future->branches + future->count;
    for (const Branch *branch = future->branches; branch < end; branch++)
        for (int i = 0; i < problem->next_states; i++) {
            for (int j = 0; j < problem->scenarios.count; j++)
                future->weights[j] = branch->probability * problem->scenarios.weights[j] *
                                     cuts_slope(branch->cuts, (int)branch->winners[j])[i];
            sampled_add_gradient(&problem->dynamics[i], future->weights, gradient);
        }
}
