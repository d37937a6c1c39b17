#include "sddp/bound/recession.h"

#include "sddp/bellman/problem_build.h"

void recession_free(Recession *recession) {
    for (int n = 0; n < recession->count; n++)
        cuts_free(&recession->slopes[n]);
    problem_free(recession->problem);
    workspace_free(&recession->workspace);
    arena_free(&recession->arena);
}

double recession_slope(const Cuts *cuts, int axis, double length) {
    double steepest = -INFINITY;
    for (int k = 0; k < cuts_count(cuts); k++)
        steepest = larger(cuts_slope(cuts, k)[axis] * length, steepest);
    return steepest;
}

/* Of a scalar state, only the outermost two matter. */
static bool copy_slopes(const Cuts *cuts, Cuts *slopes, Error *error) {
    const Envelope *envelope = &cuts->envelope;
    *slopes = cuts_of(cuts_states(cuts));
    for (int k = 0; k < cuts_count(cuts); k++)
        if ((cuts_states(cuts) > 1 || k == envelope->winners[0] ||
             k == envelope->winners[envelope->pieces - 1]) &&
            !cuts_add(slopes, cuts_slope(cuts, k), 0, NULL, error))
            return false;
    return true;
}

static bool start(Recession *recession, const PolicyGraph *graph, Error *error) {
    recession->slopes = ARENA_NEW(&recession->arena, Cuts, graph->count);
    if (!recession->slopes)
        return error_no_memory(error);
    recession->count = graph->count;
    for (int n = 0; n < graph->count; n++)
        if (!copy_slopes(&graph->nodes[n].cuts, &recession->slopes[n], error))
            return false;
    return true;
}

static bool load(Recession *recession, const PolicyGraph *graph, int node, Error *error) {
    workspace_free(&recession->workspace);
    problem_free(recession->problem);
    recession->problem = problem_create_recession(graph->nodes[node].problem, error);
    recession->stage = policy_graph_stage_on(graph, node, recession->slopes, &recession->arena);
    recession->stage.problem = recession->problem;
    recession->node = node;
    return recession->problem && (!recession->arena.failed || error_no_memory(error));
}

bool recession_solve(Recession *recession, const PolicyGraph *graph, Point *direction,
                     bool *has_control, Error *error) {
    const Problem *original = graph->nodes[direction->node].problem;
    *has_control = problem_is_piecewise_linear(original);
    for (int i = 0; i < original->states; i++)
        *has_control &=
            direction->z[i] == 0 ||
            isinf(direction->z[i] > 0 ? original->bounds[i].high : original->bounds[i].low);
    if (!*has_control)
        return true;
    if (recession->count == 0 && !start(recession, graph, error))
        return false;
    if ((!recession->problem || recession->node != direction->node) &&
        !load(recession, graph, direction->node, error))
        return false;
    Query query = {direction->z,
                   .allowed = FOR_CUT.of_allowed * policy_graph_allowed_residual(graph)};
    Answer answer;
    bool ok = bellman_solve(&recession->stage, &query, &recession->workspace, &answer, error);
    *has_control = ok && answer.status == STAGE_SOLVED;
    if (*has_control)
        copy(direction->z, answer.z, original->size);
    return ok ||
           error->status != EBOC_NO_MEMORY; /* any other failure only rules the direction out */
}
