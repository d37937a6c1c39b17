#include "sddp/train/forward.h"

#include "base/tuning.h"

/* The most trial points that the plain paths of a pass may push. */
static int trial_quota(const Trainer *trainer) {
    if (trainer->method->training == TRAINING_PAPER)
        return 0;
    return smaller_int(trainer_iterations_left(trainer),
                       (int)(TRIALS_PER_CUT * policy_graph_cut_count(&trainer->graph)));
}

static bool quota_is_full(const Trainer *trainer) {
    return points_count(&trainer->trials) >= trial_quota(trainer);
}

/* Solves at the point, and pushes it if it needs a cut. */
static bool visit(Trainer *trainer, Point *point, int quota, double *residual, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    StageAnswer answer;
    if (!policy_graph_solve(graph, point, SOLVE_FOR_CUT, &answer, error) ||
        !trainer_remember_visit(trainer, point, error))
        return false;
    *residual = answer.residual;
    /* A residual that is only rounding yields no cut, and must not use up the quota. */
    double gain = answer.residual - (answer.upper - answer.lower);
    bool is_large = answer.residual > TRIAL_RESIDUAL * policy_graph_step_budget(graph) && gain > 0;
    if ((!is_large && graph->tolerance > 0) || points_count(&trainer->trials) >= quota)
        return true;
    return points_push(&trainer->trials, point, error);
}

bool forward_path(Trainer *trainer, const Point *start, Horizon horizon, double allowance,
                  double *sum, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    double excess = 1; /* the ratio of the path's own discount to the horizon's */
    Point point;
    point_set(&point, start->node, start->z, graph->states);
    *sum = 0;
    for (int step = 0; step < horizon.steps && point.node != NO_NODE; step++) {
        if (invariant_set_holds(&trainer->invariant, &point)) {
            *sum += invariant_set_rest(&trainer->invariant, &horizon, step);
            break;
        }
        double residual;
        if (!visit(trainer, &point, trial_quota(trainer), &residual, error))
            return false;
        *sum += excess * horizon_weight(&horizon, step) * residual;
        if (*sum > allowance && quota_is_full(trainer))
            break;
        excess *= graph->nodes[point.node].problem->discount / graph->discount;
        if (!policy_graph_step(graph, &point, &trainer->random, error))
            return false;
    }
    return true;
}

/* The policy may leave the initial state for good; then the latest visit is the better seed. */
static bool find_invariant_set(Trainer *trainer, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    const Visits *visits = trainer->visits;
    trainer->invariant = NO_INVARIANT_SET;
    if (!invariant_set_find(graph, graph->initial.z[0], &trainer->invariant, error))
        return false;
    if (invariant_set_holds(&trainer->invariant, &graph->initial) || visits->states.count == 0)
        return true;
    size_t latest = (visits->oldest + visits->states.count - 1) % visits->states.count;
    return invariant_set_find(graph, visits->states.items[latest], &trainer->invariant, error);
}

bool forward_gap_is_proved(const Trainer *trainer) {
    return invariant_set_holds(&trainer->invariant, &trainer->graph.initial) &&
           invariant_set_holds(&trainer->invariant, &trainer->graph.current);
}

/* A negative gap speaks against an assumed floor. It takes more paths to refute or to clear it. */
static bool floor_is_in_doubt(const Trainer *trainer, const Moments *gaps, double budget) {
    return trainer->floor_is_assumed && gaps->mean < -budget &&
           estimate_at_most(moments_estimate(gaps)) >= -REFUTING_BUDGETS * budget;
}

/* The paths start by turns at the initial and the current state. They end early once their mean is
 * sure to pass the budget, and the quota is full. */
static bool estimate_gap(Trainer *trainer, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    bool may_stop = graph->tolerance > 0;
    if (may_stop && !find_invariant_set(trainer, error))
        return false;
    if (forward_gap_is_proved(trainer)) {
        trainer->gap = (Estimate){trainer->invariant.gap, 0, trainer->invariant.gap};
        return true;
    }
    int paths = horizon_paths(graph->discount, FORWARD_STEPS, FORWARD_PATHS);
    double budget = policy_graph_budget(graph), allowance = may_stop ? paths * budget : -INFINITY;
    Moments gaps = {0};
    for (int path = 0; path < paths ||
                       (path < PATHS_IN_DOUBT * paths && floor_is_in_doubt(trainer, &gaps, budget));
         path++) {
        double sum;
        if (!forward_path(trainer, path % 2 ? &graph->current : &graph->initial,
                          horizon_draw(graph->discount, &trainer->random), allowance, &sum, error))
            return false;
        allowance -= sum;
        if (allowance < 0 && quota_is_full(trainer))
            return true;
        moments_add(&gaps, sum);
    }
    trainer->gap = moments_estimate(&gaps);
    return true;
}

/* The chain starts at the current state, and again whenever the horizon has ended. */
static bool extend_chain(Trainer *trainer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    Point *last = &trainer->last_cut;
    bool goes_on = trainer->progress.iterations > 0;
    if (goes_on && !policy_graph_step(graph, last, &trainer->random, error))
        return false;
    return points_push(&trainer->trials, goes_on && last->node != NO_NODE ? last : &graph->current,
                       error);
}

bool forward_pass(Trainer *trainer, Error *error) {
    trainer->gap = (Estimate){INFINITY, INFINITY, INFINITY};
    if (trainer->method->training == TRAINING_FAST)
        return estimate_gap(trainer, error);
    if (!extend_chain(trainer, error))
        return false;
    int iterations = trainer->progress.iterations;
    bool is_due = iterations >= trainer->next_check || trainer_iterations_left(trainer) == 0;
    if (!is_due || trainer->graph.tolerance == 0)
        return true;
    trainer->next_check = iterations + 1 + iterations / ITERATIONS_PER_CHECK;
    return estimate_gap(trainer, error);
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

bool forward_pass_to_costly_states(Trainer *trainer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    if (trainer->method->training == TRAINING_PAPER)
        return true;
    int more =
        smaller_int(trial_quota(trainer), trainer_iterations_left(trainer) - trial_quota(trainer));
    int steps = smaller_int(more, (int)(1 / (1 - graph->discount)));
    int quota = points_count(&trainer->trials) + more;
    double residual, tilt = MOST_TILT * random_uniform(&trainer->random);
    Point point;
    point_set(&point, FIRST_NODE, graph->initial.z, graph->states);
    for (int step = 0; step < steps && point.node != NO_NODE; step++) {
        if (!visit(trainer, &point, quota, &residual, error))
            return false;
        int scenario = draw_costly(trainer, &point, tilt);
        if (!policy_graph_follow(graph, &point, scenario, &trainer->random, error))
            return false;
    }
    return points_count(&trainer->trials) > 0 ||
           points_push(&trainer->trials, &graph->initial, error);
}
