#include "sddp/bound/simulation.h"

#include "sddp/bellman/weights.h"

bool simulate_path(Walker *walker, Random *random, double *cost, Error *error) {
    const PolicyGraph *graph = walker->graph;
    double discount = 1;
    Point point;
    point_place(&point, graph, graph->initial.node, graph->initial.z);
    for (int left = horizon_truncated(graph->layout->discount); left > 0 && point.node != NO_NODE;
         left--) {
        const Problem *problem = graph->nodes[point.node].problem;
        Answer answer;
        if (!walker_solve(walker, &point, FOR_CONTROL, &answer, error))
            return false;
        int scenario = weights_draw(problem, random);
        *cost += discount * problem_scenario_cost(problem, point.z, scenario);
        discount *= problem->discount;
        if (!policy_graph_follow(graph, &point, scenario, random, error))
            return false;
    }
    return true;
}
