#include "sddp/bellman/future.h"

#include <stdlib.h>

/* A wider table would leave the cache, and be slower than the products it saves. */
enum { MOST_TABULATED_SCENARIOS = 2048 };

static bool noise_only_adds(const Problem *problem) {
    for (int i = 0; i < problem->states; i++)
        for (int t = 0; t < problem->dynamics[i].term_count; t++)
            if (problem->dynamics[i].terms[t].coefficient.varying)
                return false;
    return true;
}

bool future_start(Future *future, const Problem *problem, const Cuts *cuts, Error *error) {
    int count = problem->scenarios.count, stride = kernel_stride(count);
    *future = (Future){.problem = problem, .cuts = cuts, .kernel = kernel_best(), .stride = stride};
    future->points = ARENA_NEW(&future->arena, double, row_at(problem->states, stride));
    future->values = ARENA_NEW(&future->arena, double, stride);
    future->winners = ARENA_NEW(&future->arena, int64_t, stride);
    future->weights = ARENA_NEW(&future->arena, double, stride);
    if (future->arena.failed)
        return error_no_memory(error);
    future->has_table = problem->states > 2 && count > 8 && count <= MOST_TABULATED_SCENARIOS &&
                        noise_only_adds(problem);
    for (int i = 0; i < problem->states && future->has_table; i++)
        for (int j = 0; j < count; j++)
            future->points[row_at(i, stride) + j] = samples_at(&problem->dynamics[i].constant, j);
    return true;
}

void future_free(Future *future) {
    free(future->table.items);
    free(future->heights.items);
    arena_free(&future->arena);
}

bool future_follow_cuts(Future *future, Error *error) {
    const Cuts *cuts = future->cuts;
    if (!future->has_table)
        return true;
    if (future->edition != cuts->edition)
        future->tabulated = 0;
    future->edition = cuts->edition;
    if (!doubles_reserve(&future->table, row_at(cuts->count, future->stride), error) ||
        !doubles_reserve(&future->heights, (size_t)cuts->count, error))
        return false;
    for (; future->tabulated < cuts->count; future->tabulated++) {
        double *row = future->table.items + row_at(future->tabulated, future->stride);
        const double *slope = cuts_slope(cuts, future->tabulated);
        fill(row, 0, (size_t)future->stride);
        for (int i = 0; i < cuts->states; i++)
            add_scaled(row, slope[i], future->points + row_at(i, future->stride), future->stride);
    }
    return true;
}

/* The height of each cut at Ax + Bu. */
static void measure_heights(Future *future, const double *z) {
    double common[MAX_DIMENSION];
    for (int i = 0; i < future->cuts->states; i++) {
        const SampledFunction *f = &future->problem->dynamics[i];
        common[i] = 0;
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            common[i] += term->coefficient.fixed * z[term->column];
    }
    for (int k = 0; k < future->cuts->count; k++)
        future->heights.items[k] = cuts_height(future->cuts, k, common);
}

double future_value(Future *future, const double *z) {
    const Problem *problem = future->problem;
    const Cuts *cuts = future->cuts;
    int count = problem->scenarios.count;
    KernelTask task = {cuts->count,
                       cuts->states,
                       count,
                       future->stride,
                       cuts->intercepts.items,
                       cuts->slopes.items,
                       future->points,
                       .highest = future->values,
                       .winner = future->winners};
    if (future->has_table) {
        measure_heights(future, z);
        task.heights = future->heights.items;
        task.table = future->table.items;
    } else {
        for (int i = 0; i < problem->states; i++)
            copy(future->points + row_at(i, future->stride),
                 sampled_evaluate(&problem->dynamics[i], z), count);
    }
    future->kernel->run(&task);
    return dot(future->values, problem->scenarios.weights, count);
}

void future_add_gradient(Future *future, double *gradient) {
    const Problem *problem = future->problem;
    for (int i = 0; i < problem->states; i++) {
        for (int j = 0; j < problem->scenarios.count; j++)
            future->weights[j] = problem->scenarios.weights[j] *
                                 cuts_slope(future->cuts, (int)future->winners[j])[i];
        sampled_add_gradient(&problem->dynamics[i], future->weights, gradient);
    }
}
