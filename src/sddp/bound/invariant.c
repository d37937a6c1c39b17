#include "sddp/bound/invariant.h"

#include "base/tuning.h"

/* Solves at one end, raises the gap to that end's, and widens `reached` to its next states. */
static bool try_end(PolicyGraph *graph, int cut, double end, InvariantSet *reached, Error *error) {
    const Node *node = graph->nodes;
    Point point;
    StageAnswer answer;
    point_set(&point, FIRST_NODE, &end, 1);
    if (!policy_graph_solve(graph, &point, SOLVE_FOR_CUT, &answer, error))
        return false;
    double residual = answer.upper - cuts_height(&node->cuts, cut, &end);
    reached->gap = larger(reached->gap, residual / node->place->step_share);
    const double *next = sampled_evaluate(&node->problem->dynamics[0], point.z);
    for (int j = 0; j < node->problem->scenarios.count; j++)
        reached->states = (Interval){smaller(reached->states.low, next[j]),
                                     larger(reached->states.high, next[j])};
    return true;
}

bool invariant_set_find(PolicyGraph *graph, double seed, InvariantSet *found, Error *error) {
    const Node *node = graph->nodes;
    if (graph->states > 1 || graph->count > 1 || node->place->edge_count == 0)
        return true;
    int cut = cuts_highest(&node->cuts, &seed);
    double rounding = SAME_STATE * node->problem->scales[0];
    double most_gap = INTERVAL_BUDGET * policy_graph_budget(graph);
    Interval domain = part_variable(node->part, 0)->bounds, tried = {INFINITY, -INFINITY};
    InvariantSet reached = {{seed, seed}, 0};
    for (int widening = 0; widening <= INTERVAL_WIDENINGS && reached.gap <= most_gap; widening++) {
        Interval wanted = reached.states;
        bool low_moved = wanted.low < tried.low - rounding;
        bool high_moved = wanted.high > tried.high + rounding;
        if (!low_moved && !high_moved) {
            *found = reached;
            break;
        }
        if (wanted.low < domain.low - rounding || wanted.high > domain.high + rounding)
            break;
        if (low_moved && !try_end(graph, cut, wanted.low, &reached, error))
            return false;
        if (high_moved && wanted.high > wanted.low &&
            !try_end(graph, cut, wanted.high, &reached, error))
            return false;
        tried = wanted;
    }
    return true;
}

double invariant_set_rest(const InvariantSet *set, const Horizon *horizon, int step) {
    return pow(horizon->discount, smaller_int(step, horizon->head)) * set->gap;
}
