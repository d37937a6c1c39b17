#include "sddp/sddp.h"

#include <stdlib.h>

#include "sddp/assess.h"
#include "sddp/bound/ensemble.h"
#include "sddp/bound/influence.h"
#include "sddp/decide.h"
#include "sddp/train/train.h"
#include "sddp/train/warm_start.h"
#include "sddp/value/cut_rows.h"

static void drop_trainers(Sddp *sddp) {
    for (int p = 0; p < sddp->count; p++)
        trainer_free(&sddp->trainers[p]);
    sddp->count = 0;
    arena_free(&sddp->arena);
}

static bool start_trainers(Sddp *sddp, bool split, Error *error) {
    drop_trainers(sddp);
    Graphs graphs;
    if (!graphs_of_model(sddp->setup.model, split, &sddp->arena, &graphs, error))
        return false;
    sddp->trainers = ARENA_NEW(&sddp->arena, Trainer, graphs.count);
    if (!sddp->trainers)
        return error_no_memory(error);
    for (int p = 0; p < graphs.count; p++)
        if (!trainer_start(&sddp->trainers[sddp->count++], &graphs.items[p], &sddp->setup, error))
            return false;
    return true;
}

static void destroy(void *solver) {
    if (solver)
        drop_trainers(solver);
    free(solver);
}

static void *create(const SolverSetup *setup, Error *error) {
    Sddp *sddp = calloc(1, sizeof *sddp);
    if (!sddp) {
        error_no_memory(error);
        return NULL;
    }
    sddp->setup = *setup;
    if (start_trainers(sddp, method_splits_model(&setup->method), error))
        return sddp;
    destroy(sddp);
    return NULL;
}

/* A policy that costs clearly less than the lower_bound, or than cuts that rest on it, refutes it.
 */
static bool test_lower_bound(Sddp *sddp, Estimate cost, Error *error) {
    const Model *model = sddp->setup.model;
    if (!isfinite(model->lower_bound) || !method_gives_bound(&sddp->setup.method))
        return true;
    double claimed = model->lower_bound, at_most = estimate_at_most(cost);
    if (sddp->trainers->graph.floor_is_assumed)
        decide_values(sddp, &model->start, model->initial, 1, &claimed);
    for (int p = 0; p < sddp->count; p++)
        at_most += REFUTING_TOLERANCES * policy_graph_allowed_gap(&sddp->trainers[p].graph);
    if (!(at_most < claimed))
        return true;
    return FAIL(error, EBOC_BAD_INPUT,
                "lower_bound: %g is wrong: it implies a value of at least %.6g, but a policy "
                "costs only %.6g. It must hold at every state that can be reached",
                model->lower_bound, claimed, cost.mean);
}

static bool report(Sddp *sddp, Progress *progress, Error *error) {
    *progress = (Progress){.finished = true, .converged = true};
    Estimate cost = {0};
    for (int p = 0; p < sddp->count; p++) {
        const Trainer *trainer = &sddp->trainers[p];
        const PolicyGraph *graph = &trainer->graph;
        const Progress *own = &trainer->progress;
        progress->finished &= own->finished;
        progress->converged &= own->converged;
        progress->is_unresolved |= own->is_unresolved;
        progress->was_stopped |= own->was_stopped;
        progress->is_untrained |= own->was_stopped && own->iterations + own->cuts_offered == 0;
        progress->was_cut_short |= own->was_cut_short;
        progress->gap += trainer->course.gap.high;
        for (int n = 0; n < graph->count; n++)
            progress->scenarios =
                larger_int(progress->scenarios, graph->nodes[n].problem->scenarios.count);
        progress->iterations = larger_int(progress->iterations, own->iterations);
        progress->cuts += policy_graph_cut_count(graph) - graph->count;
        progress->cuts_offered += own->cuts_offered;
        progress->cuts_reused += own->cuts_reused;
        double value = own->converged ? policy_graph_value(graph, &graph->initial) : NAN;
        cost.mean += value + trainer->course.gap.mean;
        cost.high += value + trainer->course.gap.high;
    }
    return !progress->converged || test_lower_bound(sddp, cost, error);
}

static bool reload(void *solver, Forecast *forecast, Error *error) {
    Sddp *sddp = solver;
    for (int p = 0; p < sddp->count; p++)
        if (!trainer_load(&sddp->trainers[p], forecast, error))
            return false;
    return true;
}

static bool save(const void *solver, Doubles *table, Error *error) {
    const Sddp *sddp = solver;
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int n = 0; n < trainer->graph.count; n++)
            if (!cuts_save(&trainer->graph.nodes[n].cuts, trainer->graph.nodes[n].part, n, table,
                           error))
                return false;
    return true;
}

static bool restore(void *solver, CutTable table, Error *error) {
    Sddp *sddp = solver;
    const Model *model = sddp->setup.model;
    bool was_joined = isfinite(model->lower_bound) && table.rows > 0;
    for (int r = 0, width = CUT_SLOPES + model->states; r < table.rows; r++) {
        const double *row = table.entries + row_at(r, width);
        if (!all_finite(row, width))
            return FAIL(error, EBOC_BAD_INPUT, "cut %d holds a number that is not finite", r + 1);
        was_joined &= fmod(row[CUT_OWNER], model->states) == 0;
    }
    if (was_joined && !start_trainers(sddp, false, error))
        return false;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int n = 0; n < trainer->graph.count; n++)
            if (!cuts_restore(&trainer->graph.nodes[n].cuts, trainer->graph.nodes[n].part, n, table,
                              error))
                return false;
    return true;
}

static void allow(void *solver, double allowed) {
    Sddp *sddp = solver;
    sddp->allowed = allowed;
}

/* By the parts' typical values, since a value itself may be near 0. */
static void share_allowed_gap(Sddp *sddp) {
    double total = 0;
    for (int p = 0; p < sddp->count; p++)
        total += policy_graph_value_scale(&sddp->trainers[p].graph);
    for (int p = 0; p < sddp->count; p++) {
        PolicyGraph *graph = &sddp->trainers[p].graph;
        graph->allowed = sddp->allowed * policy_graph_value_scale(graph) / total;
    }
}

static bool start_warm(Sddp *sddp, Forecast *forecast, bool *has_floor, Error *error) {
    *has_floor = true;
    bool ok = reload(sddp, forecast, error);
    if (ok)
        share_allowed_gap(sddp);
    for (int p = 0; ok && *has_floor && p < sddp->count; p++)
        ok = warm_start(&sddp->trainers[p], has_floor, error);
    return ok;
}

/* The user's lower_bound is on the whole value, so a model that needs it cannot be split. */
static bool join_parts(Sddp *sddp, Error *error) {
    Doubles table = {0};
    bool ok =
        save(sddp, &table, error) && start_trainers(sddp, false, error) &&
        restore(sddp, cut_table_of(table.items, table.count, sddp->setup.model->states), error);
    free(table.items);
    return ok;
}

/* Whatever the watch interrupts leaves the cuts valid. */
static bool stop_early(Trainer *trainer) {
    walker_aim(&trainer->walker, false);
    trainer->progress.finished = trainer->progress.was_stopped = true;
    return watch_has_struck(trainer->graph.setup->watch);
}

static bool begin(void *solver, Forecast *forecast, int situation, const double *state,
                  Progress *progress, Error *error) {
    Sddp *sddp = solver;
    bool has_floor;
    if (!start_warm(sddp, forecast, &has_floor, error))
        return false;
    if (!has_floor && isfinite(sddp->setup.model->lower_bound)) {
        if (!join_parts(sddp, error) || !start_warm(sddp, forecast, &has_floor, error))
            return false;
    }
    if (!has_floor)
        return FAIL(
            error, EBOC_BAD_INPUT,
            "no lower bound on the value can be derived, since the cost is unbounded below "
            "when the noise is averaged. Give the model a lower_bound, or give its states and "
            "controls a min and a max");
    for (int p = 0; p < sddp->count; p++) {
        Trainer *trainer = &sddp->trainers[p];
        point_gather(&trainer->graph.current, &trainer->graph, situation, state);
        if (!train_begin(trainer, error) && !stop_early(trainer))
            return false;
    }
    return report(sddp, progress, error);
}

static bool aim(void *solver, int situation, const double *z, const double *noise,
                Progress *progress, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        PolicyGraph *graph = &trainer->graph;
        point_gather(&graph->current, graph, situation, z);
        findings_clear(&trainer->findings);
        if (!noise || !graph->nodes[graph->current.node].part->whole)
            continue;
        trainer->progress.finished = trainer->progress.converged = false;
        certificate_reset(&trainer->certificate);
        if (!pass_noise(graph, situation, z, noise, &graph->current, error) ||
            (!train_begin(trainer, error) && !stop_early(trainer)))
            return false;
    }
    return report(sddp, progress, error);
}

static bool iterate(void *solver, int most, Progress *progress, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        if (!trainer->progress.finished && !train(trainer, most, error) && !stop_early(trainer))
            return false;
    return report(sddp, progress, error);
}

static bool evaluate(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Progress *progress, Error *error) {
    return assess_under_scenarios(solver, simulate, random, evaluation, error) &&
           test_lower_bound(solver, evaluation->residual, error) && report(solver, progress, error);
}

static bool evaluate_laws(void *solver, const Evaluation *evaluation, Random *random,
                          LawEvaluation *under_laws, Error *error) {
    return assess_under_laws(solver, evaluation, random, under_laws, error);
}

/* A gradient to about a percent takes this many points of the occupancy. A part with several noises
 * averages over the others, and can afford fewer. A response to a whole law evaluates every
 * scenario at every point, for each direction of θ. */
enum { GRADIENT_POINTS = 2048, LEAST_GRADIENT_POINTS = 32, RESPONSE_POINTS = 128 };

static bool influence(void *solver, int noise, const double *values, int count, double *sums,
                      Error *error) {
    Sddp *sddp = solver;
    fill(sums, 0, (size_t)count);
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        int noises = 0;
        for (const Node *node = trainer->graph.nodes;
             node < trainer->graph.nodes + trainer->graph.count; node++)
            for (int i = 0; i < node->part->noises; i++)
                noises = node->part->noise_indices[i] == noise ? node->part->noises : noises;
        if (noises == 0)
            continue;
        if (!trainer_sample_occupancy(
                trainer, larger_int(LEAST_GRADIENT_POINTS, GRADIENT_POINTS / (noises * noises)),
                error))
            return false;
        for (int n = 0; n < trainer->graph.count; n++) {
            Influence own = {&trainer->graph, &trainer->sample, n};
            if (!influence_of_noise(&own, noise, values, count, sums, error))
                return false;
        }
    }
    return true;
}

static bool respond(void *solver, const Law *up, const Law *down, const bool *is_changed,
                    double *difference, Error *error) {
    Sddp *sddp = solver;
    double above = 0, below = 0;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        if (!trainer_sample_occupancy(trainer, RESPONSE_POINTS, error))
            return false;
        for (int n = 0; n < trainer->graph.count; n++) {
            Influence own = {&trainer->graph, &trainer->sample, n};
            if (!influence_add_mean(&own, up, is_changed, &above, error) ||
                !influence_add_mean(&own, down, is_changed, &below, error))
                return false;
        }
    }
    *difference = above - below;
    return true;
}

const Solver sddp_solver = {
    .create = create,
    .free = destroy,
    .begin = begin,
    .values = decide_values,
    .slopes = decide_slopes,
    .step_loss = decide_step_loss,
    .act = decide_act,
    .react = decide_react,
    .step = decide_step,
    .evaluate = evaluate,
    .evaluate_under_laws = evaluate_laws,
    .iterate = iterate,
    .aim = aim,
    .allow = allow,
    .reload = reload,
    .influence = influence,
    .respond = respond,
    .save = save,
    .restore = restore,
};
