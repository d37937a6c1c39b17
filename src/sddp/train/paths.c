#include "sddp/train/paths.h"

#include "base/tuning.h"

/* Solves at the point, and pushes it if it needs a cut. */
static bool visit(Trainer *trainer, Point *point, int quota, double *residual, Error *error) {
    StageAnswer answer;
    if (!policy_graph_solve(&trainer->graph, point, SOLVE_FOR_CUT, &answer, error) ||
        !trainer_remember_visit(trainer, point, error))
        return false;
    *residual = answer.residual;
    if (!answer_needs_cut(&trainer->graph, &answer) || points_count(&trainer->trials) >= quota)
        return true;
    return points_push(&trainer->trials, point, error);
}

/* One path's discounted residuals. It ends early if they pass `allowance` with the quota full. */
static bool follow_one(Trainer *trainer, const Point *start, int quota, double allowance,
                       double *sum, Error *error) {
    Horizon horizon = horizon_draw(trainer->graph.layout->discount, &trainer->random);
    const PolicyGraph *graph = &trainer->graph;
    double excess = 1; /* the ratio of the path's own discount to the horizon's */
    Point point;
    point_place(&point, graph, start->node, start->z);
    *sum = 0;
    for (int step = 0; step < horizon.steps && point.node != NO_NODE; step++) {
        double residual;
        if (!visit(trainer, &point, quota, &residual, error))
            return false;
        *sum += excess * horizon_weight(&horizon, step) * residual;
        if (*sum > allowance && points_count(&trainer->trials) >= quota)
            break;
        excess *= graph->nodes[point.node].problem->discount / graph->layout->discount;
        if (!policy_graph_step(graph, &point, &trainer->random, error))
            return false;
    }
    return true;
}

/* A negative gap speaks against an assumed floor. It takes more paths to refute or to clear it. */
static bool floor_is_in_doubt(const Trainer *trainer, const Moments *gaps, double budget) {
    return trainer->floor_is_assumed && gaps->mean < -budget &&
           estimate_at_most(moments_estimate(gaps)) >= -REFUTING_BUDGETS * budget;
}

/* The paths start by turns at the initial and the current state. */
bool paths_follow(Trainer *trainer, int quota, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    int paths = horizon_paths(graph->layout->discount, FORWARD_STEPS, FORWARD_PATHS);
    double budget = policy_graph_budget(graph), current_share = policy_graph_current_share(graph);
    double allowance = trainer_iterations_left(trainer) > 0 ? paths * budget : INFINITY;
    Moments gaps = {0};
    for (int path = 0; path < paths ||
                       (path < PATHS_IN_DOUBT * paths && floor_is_in_doubt(trainer, &gaps, budget));
         path++) {
        bool is_current = path % 2 && current_share > 0;
        double sum, share = is_current ? current_share : 1;
        if (!follow_one(trainer, is_current ? &graph->current : &graph->initial, quota,
                        allowance / share, &sum, error))
            return false;
        allowance -= share * sum;
        if (allowance < 0 && points_count(&trainer->trials) >= quota)
            return true;
        moments_add(&gaps, share * sum);
    }
    trainer->gap = moments_estimate(&gaps);
    return true;
}

/* Draws scenario j in proportion to w_j exp(tilt · the standard score of V̲(x'_j)). */
static int draw_costly(Trainer *trainer, const Point *point, double tilt) {
    Future *future = &trainer->graph.nodes[point->node].stage->future;
    const Scenarios *scenarios = &future->problem->scenarios;
    double mean = future_value(future, point->z), variance = 0, *weights = future->weights;
    for (int j = 0; j < scenarios->count; j++)
        variance += scenarios->weights[j] * (future->values[j] - mean) * (future->values[j] - mean);
    double rate = variance > 0 ? tilt / sqrt(variance) : 0, total = 0;
    for (int j = 0; j < scenarios->count; j++) {
        weights[j] =
            scenarios->weights[j] * exp(smaller(MOST_TILT_GAIN, rate * (future->values[j] - mean)));
        total += weights[j];
    }
    for (int j = 0; j < scenarios->count; j++)
        weights[j] /= total;
    return random_choice(&trainer->random, weights, scenarios->count);
}

bool paths_tilt(Trainer *trainer, int more, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    int steps = smaller_int(more, (int)(1 / (1 - graph->layout->discount)));
    int quota = points_count(&trainer->trials) + more;
    double residual, tilt = MOST_TILT * random_uniform(&trainer->random);
    Point point;
    point_place(&point, graph, graph->initial.node, graph->initial.z);
    for (int step = 0; step < steps && point.node != NO_NODE; step++) {
        if (!visit(trainer, &point, quota, &residual, error))
            return false;
        int scenario = draw_costly(trainer, &point, tilt);
        if (!policy_graph_follow(graph, &point, scenario, &trainer->random, error))
            return false;
    }
    return true;
}
