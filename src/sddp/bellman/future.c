#include "sddp/bellman/future.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "sddp/bellman/weights.h"

static void add_factor(Future *future, const Problem *problem, int state, const SampledTerm *term) {
    int extra = 0;
    future->columns[future->carriers - problem->next_states] = term->column;
    while (future->columns[extra] != term->column)
        extra++;
    future->carriers = larger_int(future->carriers, problem->next_states + extra + 1);
    future->factors[future->factor_count++] =
        (Factor){state, problem->next_states + extra, term,
                 weights_mean(problem, term->coefficient.varying)};
}

bool future_start(Future *future, const Stage *stage, Arena *arena, Error *error) {
    const Problem *problem = stage->problem;
    int states = problem->next_states, count = problem->scenarios.count, most = 0;
    for (const SampledFunction *f = problem->dynamics; f < problem->dynamics + states; f++)
        for (int t = 0; t < f->term_count; t++)
            most += f->terms[t].coefficient.varying != NULL;
    int stride = chooser_stride(problem);
    *future = (Future){.carriers = states,
                       .columns = ARENA_NEW(arena, int, most + 1),
                       .factors = ARENA_NEW(arena, Factor, most),
                       .stride = stride,
                       .mean_shifts = ARENA_NEW(arena, double, states),
                       .point = ARENA_NEW(arena, double, states + most),
                       .mean = ARENA_NEW(arena, double, states),
                       .slope = ARENA_NEW(arena, double, states + most),
                       .next = ARENA_NEW(arena, double, row_at(states, stride)),
                       .values = ARENA_NEW(arena, double, row_at(stage->successor_count, stride))};
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            if (term->coefficient.varying)
                add_factor(future, problem, i, term);
        future->mean_shifts[i] = samples_dot(&f->constant, weights_of(problem), count);
        for (int j = 0; j < count; j++)
            future_row(future, future->next, i)[j] = samples_at(&f->constant, j);
    }
    return vector_reserve(&future->winners, row_at(stage->successor_count, stride), sizeof(int32_t),
                          error) &&
           chooser_start(&future->chooser, stage, future->next, future->mean_shifts, most == 0,
                         arena, error);
}

void future_free(Future *future) {
    chooser_free(&future->chooser);
    free(future->shifts.items);
    free(future->sum.items);
    free(future->winners.items);
}

bool future_follow_cuts(Future *future, const Stage *stage, Error *error) {
    int count = 0;
    for (int m = 0; m < stage->successor_count; m++)
        count += cuts_count(stage->successors[m].cuts);
    future->is_chosen &= count == future->cut_count && stage_version(stage) == future->version;
    future->cut_count = count;
    future->version = stage_version(stage);
    return future->is_chosen || chooser_follow_cuts(&future->chooser, stage, error);
}

static void move_carrier(Future *future, int carrier, double value) {
    future->is_chosen &= future->point[carrier] == value;
    future->point[carrier] = value;
}

/* The carriers at z, and the mean next state. */
static void place(Future *future, const Problem *problem, const double *z) {
    for (int i = 0; i < problem->next_states; i++) {
        const SampledFunction *f = &problem->dynamics[i];
        double y = 0;
        for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
            y += term->coefficient.fixed * z[term->column];
        move_carrier(future, i, y);
        future->mean[i] = y + future->mean_shifts[i];
    }
    for (const Factor *factor = future->factors; factor < future->factors + future->factor_count;
         factor++) {
        move_carrier(future, factor->carrier, z[factor->term->column]);
        future->mean[factor->state] += factor->mean * z[factor->term->column];
    }
}

static int32_t *winners_of(const Future *future, int successor) {
    return (int32_t *)future->winners.items + row_at(successor, future->stride);
}

/* Single precision errs by its epsilon of what a typical move does to a cut, but only in the few
 * scenarios that are near a tie. The last plane tells that size. */
static bool may_round(const Future *future, const Problem *problem, double allowed) {
    double size = 0;
    for (int i = 0; i < problem->next_states; i++)
        size += fabs(future->slope[i]) * problem->next_scales[i];
    return future->chooser.cloud != CLOUD_PLAIN &&
           FLT_EPSILON * size < allowed * problem->scenarios.count;
}

void future_place_outcomes(Future *future, const Problem *problem, const double *z) {
    for (int i = 0; i < problem->next_states; i++)
        sampled_evaluate(&problem->dynamics[i], z, future_row(future, future->next, i));
}

static void choose_cuts(Future *future, const Stage *stage, const double *z, double allowed,
                        bool needs_next) {
    const Problem *problem = stage->problem;
    bool rounds = may_round(future, problem, allowed);
    place(future, problem, z);
    bool chooses = !future->is_chosen || !(rounds || future->is_exact);
    if (needs_next || (chooses && (!rounds || future->factor_count > 0)))
        future_place_outcomes(future, problem, z);
    future->chooser.work += 400 + stage->successor_count * problem->scenarios.count *
                                      (32.0 + 2 * problem->next_states + 16 * future->factor_count);
    if (!chooses)
        return;
    if (rounds && future->factor_count > 0)
        chooser_place(&future->chooser, problem, future->next, future->mean);
    for (int m = 0; m < stage->successor_count; m++)
        if (rounds)
            choose_roughly(&future->chooser, stage, m, future->mean, winners_of(future, m));
        else
            choose_exactly(&future->chooser, stage, m, future->next, winners_of(future, m));
    future->is_chosen = true;
    future->is_exact = !rounds;
}

bool future_allow_planes(Future *future, const Problem *problem, Error *error) {
    int states = problem->next_states, width = padded(states + 1, WIDE);
    if (!vector_reserve(&future->sum, (size_t)width, sizeof(double), error) ||
        !vector_reserve(&future->shifts, row_at(problem->scenarios.count, width), sizeof(double),
                        error))
        return false;
    for (int j = 0; j < problem->scenarios.count; j++) {
        double *row = (double *)future->shifts.items + row_at(j, width);
        row[states] = weights_of(problem)[j];
        for (int i = 0; i < states; i++)
            row[i] = row[states] * samples_at(&problem->dynamics[i].constant, j);
    }
    return true;
}

/* One successor's share of the plane. */
static void add_plane(Future *future, const Problem *problem, const Successor *successor,
                      const int32_t *winners) {
    const Planes *cuts = &successor->cuts->planes;
    const double *weights = weights_of(problem);
    int count = problem->scenarios.count;
    future->intercept +=
        successor->probability * cuts->kernel->sum_rows(cuts->rows.items, planes_width(cuts),
                                                        winners, weights, future->shifts.items,
                                                        count, future->sum.items);
    add_scaled(future->slope, successor->probability, future->sum.items, problem->next_states);
    for (const Factor *factor = future->factors; factor < future->factors + future->factor_count;
         factor++) {
        const double *slopes = planes_slope(cuts, 0) + factor->state;
        double sum = 0;
        for (int j = 0; j < count; j++)
            sum += weights[j] * factor->term->coefficient.varying[j] *
                   slopes[row_at(winners[j], planes_width(cuts))];
        future->slope[factor->carrier] += successor->probability * sum;
    }
}

double future_evaluate(Future *future, const Stage *stage, const double *z, double allowed) {
    choose_cuts(future, stage, z, allowed, false);
    fill(future->slope, 0, (size_t)future->carriers);
    future->intercept = 0;
    for (int m = 0; m < stage->successor_count; m++)
        add_plane(future, stage->problem, &stage->successors[m], winners_of(future, m));
    return future->intercept + dot(future->slope, future->point, future->carriers);
}

double future_outcomes(Future *future, const Stage *stage, const double *z, double allowed) {
    const Problem *problem = stage->problem;
    int states = problem->next_states, count = problem->scenarios.count;
    int width = padded(states + 1, WIDE);
    double mean = 0;
    choose_cuts(future, stage, z, allowed, true);
    for (int m = 0; m < stage->successor_count; m++) {
        const double *rows = cuts_slope(stage->successors[m].cuts, 0);
        const int32_t *winners = winners_of(future, m);
        double *restrict values = future_row(future, future->values, m);
        for (int j = 0; j < count; j++)
            values[j] = rows[row_at(winners[j], width) + states];
        for (int i = 0; i < states; i++) {
            const double *next = future_row(future, future->next, i);
            for (int j = 0; j < count; j++)
                values[j] += rows[row_at(winners[j], width) + i] * next[j];
        }
        mean += stage->successors[m].probability * weights_mean(problem, values);
    }
    return mean;
}

bool future_next_state(const Future *future, const Problem *problem, const double *z, int scenario,
                       double *x, Error *error) {
    bool is_inside = true;
    for (int i = 0; i < problem->next_states; i++) {
        x[i] = future_row(future, future->next, i)[scenario];
        is_inside &= x[i] == clamp(x[i], problem->part->next_variables[i].bounds) && isfinite(x[i]);
    }
    if (is_inside)
        return true;
    double moved[MAX_VARIABLES];
    copy(moved, z, problem->size);
    bool ok = problem_step(problem, moved, scenario, error);
    copy(x, moved, problem->next_states);
    return ok;
}

void future_add_flows(const Future *future, const Stage *stage, const int32_t *winners,
                      int successor, double share, double *flows) {
    const double *weights = weights_of(stage->problem);
    winners += row_at(successor, future->stride);
    share *= stage->successors[successor].probability;
    for (int j = 0; j < stage->problem->scenarios.count; j++)
        flows[winners[j]] += share * weights[j];
}
