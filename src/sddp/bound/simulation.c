#include "sddp/bound/simulation.h"

bool simulate_path(PolicyGraph *graph, Random *random, double *cost, Error *error) {
    double discount = 1;
    Point point;
    point_place(&point, graph, graph->initial.node, graph->initial.z);
    for (int left = horizon_truncated(graph->layout->discount); left > 0 && point.node != NO_NODE;
         left--) {
        const Problem *problem = graph->nodes[point.node].problem;
        StageAnswer answer;
        if (!policy_graph_solve(graph, &point, SOLVE_FOR_CONTROL, &answer, error))
            return false;
        int scenario = random_choice(random, problem->scenarios.weights, problem->scenarios.count);
        *cost += discount * problem_scenario_cost(problem, point.z, scenario);
        discount *= problem->discount;
        if (!policy_graph_follow(graph, &point, scenario, random, error))
            return false;
    }
    return true;
}
