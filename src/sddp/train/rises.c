#include "sddp/train/rises.h"

#include <math.h>

static double step_of(const Rises *system, int k) {
    const Equation *equation = &system->equations[k];
    const Link *shares = equation->shares.links;
    double onward = 0;
    for (int l = 0; l < equation->shares.count; l++)
        onward += shares[l].weight * system->rises[shares[l].column];
    return equation->gain + equation->discount * onward - system->rises[k];
}

/* A sweep costs far less than the solves behind its equations, so there may be this many. Its steps
 * are extrapolated once their ratio is steady to this share of its distance from 1. */
enum { MOST_SWEEPS = 300 };
static const double STEADY_RATIO = 0.01;

/* Gauss–Seidel, backward in time, goes down a horizon or round a cycle at once. The steps soon
 * shrink by one ratio, so that their sum can be taken ahead. */
static bool sweep_backward(Rises *system, int most) {
    double *steps = system->scratch, total = 0, ratio = 0, largest = INFINITY;
    for (int left = most; left > 0 && largest > system->allowed; left--) {
        largest = 0;
        for (int k = system->count - 1; k >= 0; k--) {
            system->rises[k] += steps[k] = step_of(system, k);
            largest = larger(largest, fabs(steps[k]));
        }
        double total_before = total, ratio_before = ratio;
        total = sum_of(steps, system->count);
        ratio = total_before != 0 ? total / total_before : 0;
        if (ratio > 0 && fabs(ratio - ratio_before) < STEADY_RATIO * (1 - ratio)) {
            add_scaled(system->rises, ratio / (1 - ratio), steps, system->count);
            total = ratio = 0;
        }
    }
    return largest <= system->allowed;
}

/* A long backlog mixes too slowly for sweeps. But with one state, the cuts in the order of their
 * slopes make a narrow band. */
static bool solve_by_factors(Rises *system, Arena *arena, Error *error) {
    int *row_of = ARENA_NEW(arena, int, system->count);
    LinkRow *rows = ARENA_NEW(arena, LinkRow, system->count);
    for (int k = 0; row_of && k < system->count; k++)
        row_of[system->graph->nodes->cuts.envelope.lines[k].index] = k;
    for (int k = 0; !arena->failed && k < system->count; k++) {
        const Equation *equation = &system->equations[k];
        Link *links = ARENA_NEW(arena, Link, equation->shares.count);
        for (int l = 0; links && l < equation->shares.count; l++)
            links[l] = (Link){row_of[equation->shares.links[l].column],
                              equation->discount * equation->shares.links[l].weight};
        rows[row_of[k]] = (LinkRow){equation->shares.count, links};
        system->scratch[row_of[k]] = equation->gain;
    }
    Factors factors;
    if (arena->failed || !discounted_factor(rows, system->count, arena, &factors, error))
        return error_no_memory(error);
    if (factors.converges)
        discounted_sum(&factors, system->scratch);
    for (int k = 0; factors.converges && k < system->count; k++)
        system->rises[k] = system->scratch[row_of[k]];
    return true;
}

/* Factoring takes about as long as this many sweeps, and at worst the cube of the cuts. */
enum { TRIAL_SWEEPS = 24, MOST_FACTORED = 4096 };

/* Either way only gives a start. One step of value iteration with MacQueen's bound then makes it
 * valid, however good it was. */
bool rises_solve(Rises *system, Error *error) {
    const PolicyGraph *graph = system->graph;
    Arena arena = {0};
    bool ok = true;
    bool is_band = graph->count == 1 && graph->states == 1 && system->count <= MOST_FACTORED;
    if (!sweep_backward(system, is_band ? TRIAL_SWEEPS : MOST_SWEEPS) && is_band)
        ok = solve_by_factors(system, &arena, error);
    arena_free(&arena);
    double *steps = system->scratch, least = INFINITY, largest = 0;
    for (int k = 0; k < system->count; k++)
        largest = larger(largest, fabs(system->rises[k]) + fabs(system->equations[k].gain));
    for (int k = 0; k < system->count; k++)
        least = smaller(least, steps[k] = step_of(system, k) - RISE_ROUNDING * largest);
    for (int n = 0; n < graph->count; n++)
        for (int k = system->first[n]; k < system->first[n + 1]; k++)
            system->rises[k] += steps[k] + (graph->nodes[n].place->remaining_weight - 1) * least;
    return ok;
}
