#include "sddp/bellman/choice.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* With fewer scenarios, most lanes of the kernel would idle. A table with more of them for each
 * state leaves the cache, and is then slower than the products. */
enum { LEAST_ROUGH_SCENARIOS = 6, MOST_TABULATED_PER_STATE = 32 };

static bool is_plain(const Problem *problem) {
    return problem->next_states < 2 || problem->scenarios.count < LEAST_ROUGH_SCENARIOS;
}

int chooser_stride(const Problem *problem) {
    return padded(problem->scenarios.count, is_plain(problem) ? 1 : WIDE_FLOATS);
}

void chooser_place(Chooser *chooser, const Problem *problem, const double *next,
                   const double *mean) {
    for (int i = 0; i < problem->next_states; i++, next += chooser->stride) {
        float *offsets = (float *)chooser->offsets.items + row_at(i, chooser->stride);
        double inverse = 1 / problem->next_scales[i], centre = mean[i];
        for (int j = 0; j < problem->scenarios.count; j++)
            offsets[j] = (float)((next[j] - centre) * inverse);
    }
}

/* The line runs between the extremes of the first state that varies. */
static bool fit_line(Chooser *chooser, const Problem *problem, const double *next,
                     const double *mean) {
    int count = problem->scenarios.count, states = problem->next_states, low = 0, high = 0;
    const double *lead = next;
    for (int i = 0; i < states && low == high; i++) {
        lead = next + row_at(i, chooser->stride);
        for (int j = 0; j < count; j++) {
            low = lead[j] < lead[low] ? j : low;
            high = lead[j] > lead[high] ? j : high;
        }
    }
    float *places = chooser->offsets.items;
    bool fits = low != high;
    for (int i = 0; fits && i < states; i++, next += chooser->stride) {
        chooser->ends[i] = next[low] - mean[i];
        chooser->ends[states + i] = next[high] - mean[i];
        for (int j = 0; j < count; j++) {
            double place = (lead[j] - lead[low]) / (lead[high] - lead[low]),
                   span = next[high] - next[low];
            fits &= fabs(next[low] + place * span - next[j]) <= FLT_EPSILON * fabs(span);
            places[j] = (float)place;
        }
    }
    return fits;
}

bool chooser_start(Chooser *chooser, const Stage *stage, const double *shifts, const double *mean,
                   bool are_rigid, Arena *arena, Error *error) {
    const Problem *problem = stage->problem;
    int stride = chooser_stride(problem), states = problem->next_states;
    *chooser = (Chooser){CLOUD_PLAIN, .stride = stride};
    if (is_plain(problem))
        return true;
    chooser->rough = ARENA_NEW(arena, RoughCuts, stage->successor_count);
    chooser->ends = ARENA_NEW(arena, double, 2 * states);
    if (arena->failed ||
        !vector_reserve(&chooser->offsets, row_at(states, stride), sizeof(float), error))
        return error_no_memory(error);
    chooser->successors = stage->successor_count;
    chooser->cloud = are_rigid && fit_line(chooser, problem, shifts, mean)      ? CLOUD_ON_LINE
                     : are_rigid && stride <= MOST_TABULATED_PER_STATE * states ? CLOUD_TABULATED
                                                                                : CLOUD_ANY;
    if (chooser->cloud != CLOUD_ON_LINE)
        chooser_place(chooser, problem, shifts, mean);
    return true;
}

void chooser_free(Chooser *chooser) {
    for (int m = 0; m < chooser->successors; m++)
        free(chooser->rough[m].rows.items);
    free(chooser->offsets.items);
    free(chooser->heights.items);
    free(chooser->rough_heights.items);
    free(chooser->survivors.items);
}

static void round_cut(const Chooser *chooser, const Problem *problem, const double *slope,
                      float *restrict row) {
    bool is_tabulated = chooser->cloud == CLOUD_TABULATED;
    if (is_tabulated)
        memset(row, 0, (size_t)chooser->stride * sizeof *row);
    for (int i = 0; i < problem->next_states; i++) {
        float rough = (float)(slope[i] * problem->next_scales[i] / problem->cost_scale);
        const float *offsets = (const float *)chooser->offsets.items + row_at(i, chooser->stride);
        if (!is_tabulated)
            row[i] = rough;
        for (int j = 0; is_tabulated && j < chooser->stride; j++)
            row[j] += rough * offsets[j];
    }
}

bool chooser_follow_cuts(Chooser *chooser, const Stage *stage, Error *error) {
    const Problem *problem = stage->problem;
    int width = chooser->cloud == CLOUD_TABULATED ? chooser->stride : problem->next_states;
    for (int m = 0; m < chooser->successors; m++) {
        const Cuts *cuts = stage->successors[m].cuts;
        RoughCuts *rough = &chooser->rough[m];
        int room = padded(cuts_count(cuts), WIDE);
        if (rough->version != cuts->version)
            *rough = (RoughCuts){rough->rows, 0, cuts->version};
        if (rough->count == cuts_count(cuts))
            continue;
        if (!vector_reserve(&rough->rows, row_at(room + WIDE, width), sizeof(float), error) ||
            !vector_reserve(&chooser->heights, row_at(2, room), sizeof(double), error) ||
            !vector_reserve(&chooser->rough_heights, (size_t)room + WIDE, sizeof(float), error) ||
            !vector_reserve(&chooser->survivors, (size_t)room + WIDE, sizeof(int), error))
            return false;
        for (int k = rough->count; k < cuts_count(cuts) && chooser->cloud != CLOUD_ON_LINE; k++)
            round_cut(chooser, problem, cuts_slope(cuts, k),
                      (float *)rough->rows.items + row_at(k, width));
        rough->count = cuts_count(cuts);
    }
    return true;
}

/* Between two knots of the line, the cuts that are highest at the knots cross at one point. Any
 * other cut that is highest somewhere between them must pass above that crossing. So a few
 * comparisons rule out most cuts, and the kernel sees only the rest. */
static void choose_on_line(Chooser *chooser, const Problem *problem, const Planes *cuts,
                           float *slopes, const double *mean, int32_t *winners) {
    int states = problem->next_states, room = padded(cuts->count, WIDE),
        *survivors = chooser->survivors.items;
    double *first = chooser->heights.items, *last = first + room, x[MAX_DIMENSION];
    for (int knot = 0; knot < 3; knot++) {
        for (int i = 0; i < states; i++)
            x[i] = mean[i] + (knot == 1 ? 0 : chooser->ends[knot / 2 * states + i]);
        survivors[knot] = planes_highest(cuts, x, knot == 0 ? first : knot == 2 ? last : NULL);
    }
    double crossings[2], levels[2];
    for (int side = 0; side < 2; side++) {
        int left = survivors[side], right = survivors[side + 1];
        double lead = first[left] - first[right], bend = lead + last[right] - last[left];
        double place = crossings[side] = bend > 0 ? lead / bend : side;
        levels[side] = first[left] + place * (last[left] - first[left]);
    }
    int count = 3 + cuts->kernel->sift(first, last, room, crossings, levels, survivors + 3);
    float *heights = chooser->rough_heights.items;
    double inverse = 1 / problem->cost_scale, top = first[survivors[1]],
           rise = last[survivors[1]] - top;
    for (int n = 0; n < count; n++) {
        heights[n] = (float)((first[survivors[n]] - top) * inverse);
        slopes[n] = (float)((last[survivors[n]] - first[survivors[n]] - rise) * inverse);
    }
    cuts->kernel->contest(
        &(Contest){count, 1, chooser->stride, heights, slopes, chooser->offsets.items, winners});
    for (int j = 0; j < problem->scenarios.count; j++)
        winners[j] = survivors[winners[j]];
    chooser->work += 3.0 * cuts->count * (states + 2) + (double)count * (chooser->stride + 32);
}

void choose_roughly(Chooser *chooser, const Stage *stage, int successor, const double *mean,
                    int32_t *winners) {
    const Problem *problem = stage->problem;
    const Planes *cuts = &stage->successors[successor].cuts->planes;
    float *rows = chooser->rough[successor].rows.items, *restrict rough_heights =
                                                            chooser->rough_heights.items;
    if (chooser->cloud == CLOUD_ON_LINE) {
        choose_on_line(chooser, problem, cuts, rows, mean, winners);
        return;
    }
    bool is_tabulated = chooser->cloud == CLOUD_TABULATED;
    double *heights = chooser->heights.items, inverse = 1 / problem->cost_scale;
    double top = heights[planes_highest(cuts, mean, heights)];
    for (int k = 0; k < cuts->count; k++)
        rough_heights[k] = (float)((heights[k] - top) * inverse);
    cuts->kernel->contest(&(Contest){cuts->count, problem->next_states, chooser->stride,
                                     rough_heights, rows,
                                     is_tabulated ? NULL : chooser->offsets.items, winners});
    chooser->work +=
        cuts->count * (problem->next_states + 16 +
                       chooser->stride * (is_tabulated ? 1 : 1 + problem->next_states / 2.0));
}

void choose_exactly(Chooser *chooser, const Stage *stage, int successor, const double *next,
                    int32_t *winners) {
    const Cuts *cuts = stage->successors[successor].cuts;
    int states = stage->problem->next_states, count = stage->problem->scenarios.count;
    if (states == 1) {
        envelope_highest_each(&cuts->envelope, next, count, winners);
        chooser->work += 64.0 * count;
        return;
    }
    for (int j = 0; j < count; j++) {
        double x[MAX_DIMENSION];
        for (int i = 0; i < states; i++)
            x[i] = next[row_at(i, chooser->stride) + j];
        winners[j] = planes_highest(&cuts->planes, x, NULL);
    }
    chooser->work += count * (cuts_count(cuts) + 64.0) * (states + 2);
}
