#include "sddp/bellman/walker.h"

#include <stdlib.h>

#include "sddp/bellman/explain.h"

typedef struct Desk {
    int node;
    Workspace workspace;
} Desk;

/* Nodes beyond this many share desks, which bounds the memory. A long horizon seldom returns to a
 * node.
 */
static int desk_count(const Walker *walker) {
    enum { MOST_DESKS = 2048 };
    return smaller_int(walker->graph->count, MOST_DESKS);
}

void walker_free(Walker *walker) {
    for (int d = 0; walker->desks && d < desk_count(walker); d++)
        workspace_free(&walker->desks[d].workspace);
    free(walker->desks);
    walker->desks = NULL;
}

Workspace *walker_workspace(Walker *walker, int node, Error *error) {
    if (!walker->desks)
        walker->desks = calloc((size_t)desk_count(walker), sizeof(Desk));
    if (!walker->desks) {
        error_no_memory(error);
        return NULL;
    }
    Desk *desk = &walker->desks[node % desk_count(walker)];
    if (desk->node != node)
        workspace_free(&desk->workspace);
    desk->node = node;
    return &desk->workspace;
}

static bool ask(Walker *walker, int node, Query query, Goal goal, Answer *answer, Error *error) {
    const PolicyGraph *graph = walker->graph;
    const Stage *stage = &graph->nodes[node].stage;
    Workspace *workspace = walker_workspace(walker, node, error);
    double allowed = walker_allowed_residual(walker);
    query.allowed = goal.of_allowed * allowed;
    query.share = goal.of_residual;
    if (!workspace || !bellman_solve(stage, &query, workspace, answer, error))
        return policy_graph_blame(graph, node, error);
    walker->work += answer->work;
    /* Above a proved floor, the objective can only fall further than the walls reach. */
    if (answer->status == STAGE_UNBOUNDED && !query.slope && !graph->floor_is_assumed) {
        answer->status = STAGE_SOLVED;
        answer->is_cut_short = true;
    }
    if (answer->status == STAGE_SOLVED || (answer->status == STAGE_UNBOUNDED && query.slope)) {
        answer->is_cut_short &= answer->upper - answer->lower > allowed;
        return true;
    }
    explain_failure(stage, &query, workspace, answer,
                    goal.is_tentative ? NULL : graph->setup->failure_path, error);
    return policy_graph_blame(graph, node, error);
}

bool walker_solve(Walker *walker, Point *point, Goal goal, Answer *answer, Error *error) {
    const PolicyGraph *graph = walker->graph;
    Query query = {point->z, .incumbent = policy_graph_value(graph, point)};
    if (!watch_allows(graph->setup->watch, error) ||
        !ask(walker, point->node, query, goal, answer, error))
        return false;
    copy(point->z, answer->z, graph->nodes[point->node].problem->size);
    return true;
}

bool walker_support(Walker *walker, int node, int cut, Goal goal, Answer *answer, Error *error) {
    const Cuts *cuts = &walker->graph->nodes[node].cuts;
    const double *state = cuts_trial_state(cuts, cut);
    Query query = {isnan(*state) ? NULL : state, cuts_slope(cuts, cut),
                   .incumbent = cuts_intercept(cuts, cut)};
    return ask(walker, node, query, goal, answer, error);
}

bool walker_evaluate(Walker *walker, const Point *point, double *value, Error *error) {
    const PolicyGraph *graph = walker->graph;
    Workspace *workspace = walker_workspace(walker, point->node, error);
    return workspace &&
           bellman_evaluate(&graph->nodes[point->node].stage, point->z, 0, workspace, value, error);
}
