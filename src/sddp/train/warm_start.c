#include "sddp/train/warm_start.h"

#include <math.h>

#include "base/tuning.h"
#include "sddp/train/filter.h"
#include "sddp/train/floor.h"
#include "sddp/train/lift.h"

static bool repair(Trainer *trainer, bool *repaired, Error *error) {
    LiftOptions options = {.floor_is_assumed = trainer->floor_is_assumed,
                           .accuracy = CUT_ACCURACY * policy_graph_step_budget(&trainer->graph)};
    LiftResult result;
    if (!lift_cuts(&trainer->graph, options, &result, error))
        return false;
    *repaired = !result.floor_is_unbounded;
    return true;
}

static bool drop_cuts(PolicyGraph *graph, Error *error) {
    for (int n = 0; n < graph->count; n++)
        if (!cuts_reset(&graph->nodes[n].cuts, 0, error))
            return false;
    return true;
}

static bool make_valid(Trainer *trainer, WarmStart how, bool *has_floor, Error *error) {
    if (how == WARM_START_NONE)
        return drop_cuts(&trainer->graph, error) && floor_derive(trainer, has_floor, error);
    if (how == WARM_START_FILTER)
        return filter_cuts(&trainer->graph, error) && floor_derive(trainer, has_floor, error);

    /* A repair mends the floor like any other cut, unless it was assumed or is now unbounded. */
    *has_floor = false;
    if (!trainer->floor_is_assumed && !repair(trainer, has_floor, error))
        return false;
    if (*has_floor)
        return true;
    if (!floor_derive(trainer, has_floor, error))
        return false;
    return !*has_floor || repair(trainer, has_floor, error);
}

/* A repair would lose every digit of intercepts that dwarf the new problem's costs. */
static bool is_out_of_scale(const PolicyGraph *graph) {
    return fabs(policy_graph_value(graph, &graph->initial)) >
           HUGE_COST_RATIO * policy_graph_value_scale(graph);
}

bool warm_start(Trainer *trainer, bool *has_floor, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    int offered = larger_int(0, policy_graph_cut_count(graph) - graph->count);
    WarmStart how =
        offered > 0 && !is_out_of_scale(graph) ? trainer->method->warm_start : WARM_START_NONE;
    bool ok = make_valid(trainer, how, has_floor, error);
    trainer->progress = (Progress){.cuts_offered = offered,
                                   .cuts_reused = policy_graph_cut_count(graph) - graph->count};
    return ok;
}

bool warm_restart(Trainer *trainer, Error *error) {
    bool has_floor;
    return make_valid(trainer, WARM_START_REPAIR, &has_floor, error) &&
           (has_floor ||
            FAIL(error, EBOC_UNBOUNDED, "under finer scenarios the value has no lower bound"));
}
