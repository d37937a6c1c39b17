/* The control depends on V̲'s slopes at the next states, those on the controls there, and so on,
 * with less weight at each step. So this cuts along short paths until they show no residual. */
#include "sddp/train/sharpen.h"

#include <stdlib.h>

#include "base/tuning.h"
#include "sddp/train/backward.h"

/* Walks on for `depth` states, and cuts on the way back from the last one that needs it. */
static bool sharpen_path(Trainer *trainer, const Point *start, int depth, int last, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    int before = trainer->progress.iterations;
    Point point;
    StageAnswer answer;
    point_set(&point, start->node, start->z, graph->states);
    if (!policy_graph_solve(graph, &point, SOLVE_FOR_CONTROL, &answer, error))
        return false;
    if (depth > 1 && !policy_graph_step(graph, &point, &trainer->random, error))
        return false;
    if (depth > 1 && point.node != NO_NODE &&
        !sharpen_path(trainer, &point, depth - 1, last, error))
        return false;
    int now = trainer->progress.iterations;
    bool needs_cut = answer.residual > policy_graph_step_budget(graph) || now > before;
    point_set(&point, start->node, start->z, graph->states);
    return !needs_cut || now >= last || cut_at(trainer, &point, error);
}

/* Keeps the cuts that are highest at some trial point or visited state. A policy that is saved and
 * sharpened day after day would otherwise only grow. */
static bool prune(Trainer *trainer, int node, Error *error) {
    Cuts *cuts = &trainer->graph.nodes[node].cuts;
    const Doubles *visited = &trainer->visits[node].states;
    size_t states = (size_t)cuts->states;
    Doubles witnesses = {0};
    bool ok = doubles_append(&witnesses, trainer->graph.current.z, states, error) &&
              doubles_append(&witnesses, visited->items, visited->count, error);
    for (int k = 0; ok && k < cuts->count; k++)
        if (!isnan(cuts_trial_point(cuts, k)[0]))
            ok = doubles_append(&witnesses, cuts_trial_point(cuts, k), states, error);
    ok = ok && cuts_select(cuts, witnesses.items, (int)(witnesses.count / states), error);
    free(witnesses.items);
    return ok;
}

bool sharpen(Trainer *trainer, int iterations, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    Progress *progress = &trainer->progress;
    int last = progress->iterations + smaller_int(iterations, trainer_iterations_left(trainer));
    bool ok = true;
    if (invariant_set_holds(&trainer->invariant, &graph->current))
        return true;
    graph->tolerance *= SHARPER_TOLERANCE;
    for (int quiet = 0; ok && quiet < QUIET_PATHS && progress->iterations < last;) {
        int before = progress->iterations;
        int depth = 1 + random_below(&trainer->random, SHARPENING_DEPTH);
        ok = sharpen_path(trainer, &graph->current, depth, last, error);
        quiet = progress->iterations > before ? 0 : quiet + 1;
    }
    graph->tolerance = trainer->method->tolerance;
    for (int n = 0; ok && n < graph->count; n++)
        ok = prune(trainer, n, error);
    return ok;
}
