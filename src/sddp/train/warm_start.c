#include "sddp/train/warm_start.h"

#include <stdlib.h>

#include "sddp/train/floor.h"
#include "sddp/train/lift.h"

/* The stage's future is `alone`, which takes each cut in turn. The test (4.13) is a bare
 * comparison, so it is solved as finely as a control. */
static bool test_each(const PolicyGraph *graph, const Node *node, Cuts *alone, bool *passes,
                      Error *error) {
    Stage stage = {node->problem, 1, &(Successor){alone, 1}, node->stage.kind};
    Workspace workspace = {0};
    bool ok = cuts_reset(alone, 0, error);
    for (int k = FLOOR + 1; ok && k < cuts_count(&node->cuts); k++) {
        Query query = {.slope = cuts_slope(&node->cuts, k),
                       .allowed = FOR_CONTROL.of_allowed * policy_graph_allowed_residual(graph)};
        Answer answer;
        cuts_set_floor(alone, query.slope, cuts_intercept(&node->cuts, k));
        ok = bellman_solve(&stage, &query, &workspace, &answer, error);
        passes[k] =
            ok && answer.status == STAGE_SOLVED && answer.lower >= cuts_intercept(&node->cuts, k);
    }
    workspace_free(&workspace);
    return ok;
}

/* The paper keeps the cuts that are sub-solutions on their own. A cut can be one only at a node
 * that leads to itself alone; any other node keeps just its floor. */
static bool filter_cuts(PolicyGraph *graph, Error *error) {
    bool ok = true;
    for (Node *node = graph->nodes; ok && node < graph->nodes + graph->count; node++) {
        bool *passes = calloc((size_t)cuts_count(&node->cuts), sizeof *passes);
        bool is_loop = node->place->edge_count == 1 && node->successors->cuts == &node->cuts;
        Cuts alone = cuts_of(node->part->states);
        ok = passes ? !is_loop || test_each(graph, node, &alone, passes, error)
                    : error_no_memory(error);
        if (ok)
            cuts_keep(&node->cuts, passes);
        cuts_free(&alone);
        free(passes);
    }
    return ok;
}

static bool drop_cuts(PolicyGraph *graph, Error *error) {
    for (int n = 0; n < graph->count; n++)
        if (!cuts_reset(&graph->nodes[n].cuts, 0, error))
            return false;
    return true;
}

static bool repair(Trainer *trainer, bool *has_floor, Error *error) {
    return lift_repair(&trainer->graph, &trainer->walker, has_floor, error);
}

static bool make_valid(Trainer *trainer, WarmStart how, bool *has_floor, Error *error) {
    if (how == WARM_START_NONE)
        return drop_cuts(&trainer->graph, error) && floor_derive(trainer, has_floor, error);
    if (how == WARM_START_FILTER)
        return filter_cuts(&trainer->graph, error) && floor_derive(trainer, has_floor, error);

    /* A repair mends the floor like any other cut, unless it was assumed or is now unbounded. */
    *has_floor = false;
    if (!trainer->graph.floor_is_assumed && !repair(trainer, has_floor, error))
        return false;
    if (*has_floor)
        return true;
    if (!floor_derive(trainer, has_floor, error))
        return false;
    return !*has_floor || repair(trainer, has_floor, error);
}

/* A repair would lose too many digits of intercepts that are this many typical values. */
static const double OUT_OF_SCALE = 3e6;

bool warm_start(Trainer *trainer, bool *has_floor, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    int offered = larger_int(0, policy_graph_cut_count(graph) - graph->count);
    bool is_of_use = offered > 0 &&
                     fabs(trainer_value(trainer)) <= OUT_OF_SCALE * policy_graph_value_scale(graph);
    bool ok = make_valid(trainer, is_of_use ? trainer->method->warm_start : WARM_START_NONE,
                         has_floor, error);
    int kept = policy_graph_cut_count(graph) - graph->count;
    trainer->progress =
        (Progress){.cuts_offered = offered, .cuts_reused = smaller_int(kept, offered)};
    return ok;
}

bool warm_restart(Trainer *trainer, Error *error) {
    bool has_floor;
    return make_valid(trainer, WARM_START_REPAIR, &has_floor, error) &&
           (has_floor ||
            FAIL(error, EBOC_UNBOUNDED, "under finer scenarios the value has no lower bound"));
}
