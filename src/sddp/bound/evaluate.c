#include "sddp/bound/evaluate.h"

bool evaluate_path(PolicyGraph *graph, const InvariantSet *invariant, bool simulate, Random *random,
                   PathCost *cost, Error *error) {
    Horizon horizon = horizon_draw(graph->discount, random);
    int simulated = simulate ? horizon_truncated(graph->discount) : 0;
    double discount = 1, excess = 1; /* the path's own, and its ratio to the horizon's */
    Point point;
    point_set(&point, FIRST_NODE, graph->initial.z, graph->states);
    cost->residual += policy_graph_value(graph, &point);
    for (int step = 0; (step < simulated || step < horizon.steps) && point.node != NO_NODE;
         step++) {
        if (!simulate && invariant_set_holds(invariant, &point)) {
            cost->residual += invariant_set_rest(invariant, &horizon, step);
            break;
        }
        const Problem *problem = graph->nodes[point.node].problem;
        StageAnswer answer;
        if (!policy_graph_solve(graph, &point, SOLVE_FOR_CONTROL, &answer, error))
            return false;
        int scenario = random_choice(random, problem->scenarios.weights, problem->scenarios.count);
        if (step < horizon.steps)
            cost->residual += excess * horizon_weight(&horizon, step) * answer.residual;
        if (step < simulated)
            cost->simulation += discount * problem_scenario_cost(problem, point.z, scenario);
        discount *= problem->discount;
        excess *= problem->discount / graph->discount;
        if (!policy_graph_follow(graph, &point, scenario, random, error))
            return false;
    }
    return true;
}
