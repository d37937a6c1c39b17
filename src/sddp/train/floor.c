#include "sddp/train/floor.h"

#include "base/tuning.h"

/* `least` comes back as −∞ if the cost is unbounded over the states' domain. */
static bool solve_least_cost(const PolicyGraph *graph, Stage *stage, double *least, Error *error) {
    static const double flat[MAX_DIMENSION];
    double cost_scale = stage->master.problem->cost_scale;
    StageAnswer answer;
    if (!stage_solve(stage, &(StageQuery){.slope = flat, .accuracy = FLOOR_ACCURACY * cost_scale},
                     &answer, error))
        return false;
    *least = answer.is_unbounded ? -INFINITY : answer.lower;
    /* If a control alone is unbounded, no lower_bound would help; this solve then says which. */
    return !answer.is_unbounded ||
           stage_solve(stage, &(StageQuery){.state = graph->initial.z, .accuracy = cost_scale},
                       &answer, error);
}

static bool least_step_cost(const PolicyGraph *graph, const Node *node, double *least,
                            Error *error) {
    Stage *stage =
        stage_create(node->problem, (Successors){0}, false, graph->setup->failure_path, error);
    bool ok = stage && solve_least_cost(graph, stage, least, error);
    stage_free(stage);
    return ok;
}

bool floor_derive(Trainer *trainer, bool *has_floor, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    const Model *model = graph->setup->model;
    double least = INFINITY, own;
    for (int n = 0; n < graph->count; n++) {
        if (!least_step_cost(graph, &graph->nodes[n], &own, error))
            return false;
        least = smaller(own, least);
    }
    double given = graph->states == model->states ? model->lower_bound : -INFINITY;
    trainer->floor_is_assumed = isinf(least);
    *has_floor = isfinite(least) || isfinite(given);
    for (Node *node = graph->nodes; *has_floor && node < graph->nodes + graph->count; node++) {
        double derived = least / node->place->step_share;
        bool takes_given = isfinite(given) && (trainer->floor_is_assumed || given < derived);
        node->cuts.intercepts.items[FLOOR] = takes_given ? given : derived;
        node->cuts.version++;
    }
    return true;
}
