#include "belief/limit.h"

#include <math.h>

#include "belief/joint_law.h"

typedef struct {
    int size;
    Evidence mean;      /* of one observation */
    double *covariance; /* size × size */
} Statistics;

static bool statistics_under_truth(const Noise *noise, Arena *arena, Statistics *out,
                                   Error *error) {
    int size = noise_statistic_count(noise);
    Atoms nodes;
    *out = (Statistics){size,
                        {1, noise->truth.mean, .sums = ARENA_NEW(arena, double, size)},
                        ARENA_NEW(arena, double, row_at(size, size))};
    if (arena->failed)
        return error_no_memory(error);
    if (!law_cubature(&noise->truth, arena, &nodes, error))
        return false;
    double t[MAX_PARAMETERS];
    for (int j = 0; j < nodes.count; j++) {
        noise_measure(noise, nodes.values + row_at(j, 1 + noise->followers), out->mean.origin, t);
        add_scaled(out->mean.sums, nodes.weights[j], t, size);
    }
    for (int j = 0; j < nodes.count; j++) {
        noise_measure(noise, nodes.values + row_at(j, 1 + noise->followers), out->mean.origin, t);
        add_scaled(t, -1, out->mean.sums, size);
        for (int s = 0; s < size; s++)
            add_scaled(out->covariance + row_at(s, size), nodes.weights[j] * t[s], t, size);
    }
    return true;
}

static bool law_at_fit(const Noise *noise, const Statistics *statistics, double step,
                       const double *direction, Arena *arena, Law *law, Error *error) {
    double sums[MAX_PARAMETERS], theta[MAX_PARAMETERS];
    copy(sums, statistics->mean.sums, statistics->size);
    if (direction)
        add_scaled(sums, step, direction, statistics->size);
    noise->family->fit(noise, &(Evidence){1, statistics->mean.origin, .sums = sums}, theta);
    return noise->family->law(noise, theta, arena, law, error);
}

bool limit_law(const Noise *noise, Arena *arena, Law *law, Error *error) {
    Statistics statistics;
    *law = noise->truth;
    return !noise->prior || noise->truth_parameters ||
           (statistics_under_truth(noise, arena, &statistics, error) &&
            law_at_fit(noise, &statistics, 0, NULL, arena, law, error));
}

/* The directions are those of C's Cholesky factor. C may be singular, since probabilities sum to
 * one. */
bool limit_nudges(const Noise *noise, double step, Arena *arena, Nudge **nudges, int *count,
                  Error *error) {
    Statistics statistics;
    *count = 0;
    if (!noise->prior)
        return true;
    if (!statistics_under_truth(noise, arena, &statistics, error))
        return false;
    int size = statistics.size;
    double variances[MAX_PARAMETERS];
    *nudges = ARENA_NEW(arena, Nudge, size);
    if (!*nudges)
        return error_no_memory(error);
    cholesky_rows(statistics.covariance, size, variances);
    for (int s = 0; s < size; s++) {
        const double *direction = statistics.covariance + row_at(s, size);
        if (direction[s] == 0)
            continue;
        Nudge *nudge = &(*nudges)[(*count)++];
        if (!law_at_fit(noise, &statistics, step, direction, arena, &nudge->up, error) ||
            !law_at_fit(noise, &statistics, -step, direction, arena, &nudge->down, error))
            return false;
    }
    return true;
}
