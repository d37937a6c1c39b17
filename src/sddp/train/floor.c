#include "sddp/train/floor.h"

#include "base/tuning.h"

static const double FLAT[MAX_DIMENSION];

/* A stage whose future is the one cut a · x. */
typedef struct {
    Cuts cut;
    Stage *stage;
} Myopic;

static bool myopic_start(Myopic *myopic, const Node *node, const double *slope,
                         const char *failure_path, Error *error) {
    *myopic = (Myopic){.cut = {.states = node->cuts.states, .size = node->cuts.size}};
    Successors ahead = {&(Successor){&myopic->cut, 1}, node->successors.count > 0};
    if (cuts_add(&myopic->cut, slope, 0, NULL, error))
        myopic->stage = stage_create(node->problem, ahead, false, failure_path, error);
    return myopic->stage != NULL;
}

static void myopic_free(Myopic *myopic) {
    stage_free(myopic->stage);
    cuts_free(&myopic->cut);
}

static StageQuery query_for(const Node *node, const double *slope) {
    return (StageQuery){.slope = slope, .accuracy = FLOOR_ACCURACY * node->problem->cost_scale};
}

/* m, or −∞. */
static bool least_step_cost(const PolicyGraph *graph, const double *slope, double *least,
                            Error *error) {
    *least = INFINITY;
    for (const Node *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        Myopic myopic;
        StageQuery query = query_for(node, slope);
        StageAnswer answer;
        bool ok = myopic_start(&myopic, node, slope, graph->setup->failure_path, error) &&
                  stage_solve(myopic.stage, &query, &answer, error);
        myopic_free(&myopic);
        if (!ok)
            return false;
        *least = answer.is_unbounded ? -INFINITY : smaller(answer.lower, *least);
    }
    return true;
}

/* x_i − γ E x'_i = (1 − γ) x₁_i */
static bool add_balance(StageLp *stage_lp, int i, double start, double discount, Error *error) {
    const Problem *problem = stage_lp->problem;
    static const double origin[2 * MAX_DIMENSION];
    double mean[2 * MAX_DIMENSION] = {0}, gradient[2 * MAX_DIMENSION] = {0};
    sampled_add_gradient(&problem->dynamics[i], problem->scenarios.weights, mean);
    add_scaled(gradient, -discount, mean, problem->size);
    gradient[i] += 1;
    double limit = (1 - discount) * start + discount * samples_dot(&problem->dynamics[i].constant,
                                                                   problem->scenarios.weights,
                                                                   problem->scenarios.count);
    stage_lp_put_gradient(stage_lp, gradient, origin, problem->scales[i]);
    return stage_lp_add_row(stage_lp, (Row){ROW_BALANCE, i, .bounds = {limit, limit}},
                            problem->scales[i], error);
}

/* Under any policy, the discounted mean of z meets the constraints and those balances, and by
 * Jensen's inequality costs no more than the policy does in a step. The balances' multipliers in
 * the least such cost are a slope for which m is finite. */
static bool solve_means(const PolicyGraph *graph, Stage *stage, double *slope, bool *found,
                        Error *error) {
    const Node *node = &graph->nodes[FIRST_NODE];
    StageLp *stage_lp = &stage->master.stage_lp;
    for (int i = 0; i < graph->states; i++)
        if (!add_balance(stage_lp, i, graph->initial.z[i], node->problem->discount, error))
            return false;
    StageQuery query = query_for(node, FLAT);
    StageAnswer answer;
    bool is_solved = stage_solve(stage, &query, &answer, error);
    *found = is_solved && !answer.is_unbounded;
    for (int r = 0; *found && r < stage_lp->row_count; r++)
        if (stage_lp->rows[r].kind == ROW_BALANCE)
            slope[stage_lp->rows[r].index] = lp_dual(stage_lp->lp, r);
    return is_solved || error->status == EBOC_INFEASIBLE; /* training will name the state */
}

static bool derive_sloped(const PolicyGraph *graph, double *slope, double *least, Error *error) {
    Myopic myopic;
    bool found = false;
    bool ok = myopic_start(&myopic, &graph->nodes[FIRST_NODE], FLAT, NULL, error) &&
              solve_means(graph, myopic.stage, slope, &found, error);
    myopic_free(&myopic);
    return ok && (!found || least_step_cost(graph, slope, least, error));
}

/* If a control alone is unbounded, no lower_bound would help. This solve then fails, and says
 * which. */
static bool check_controls(const PolicyGraph *graph, Error *error) {
    const Node *node = &graph->nodes[FIRST_NODE];
    Myopic myopic;
    StageAnswer answer;
    StageQuery query = {.state = graph->initial.z, .accuracy = node->problem->cost_scale};
    bool ok = myopic_start(&myopic, node, FLAT, graph->setup->failure_path, error) &&
              stage_solve(myopic.stage, &query, &answer, error);
    myopic_free(&myopic);
    return ok;
}

bool floor_derive(Trainer *trainer, bool *has_floor, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    const Model *model = graph->setup->model;
    double least, slope[MAX_DIMENSION] = {0};
    if (!least_step_cost(graph, FLAT, &least, error))
        return false;
    bool is_flat = isfinite(least);
    if (!is_flat && !derive_sloped(graph, slope, &least, error))
        return false;
    trainer->floor_is_assumed = isinf(least);
    if (trainer->floor_is_assumed && !check_controls(graph, error))
        return false;
    double given = graph->states == model->states ? model->lower_bound : -INFINITY;
    *has_floor = isfinite(least) || isfinite(given);
    for (Node *node = graph->nodes; *has_floor && node < graph->nodes + graph->count; node++) {
        double derived = least * node->place->remaining_weight;
        if (trainer->floor_is_assumed || (is_flat && isfinite(given) && given < derived))
            cuts_set_floor(&node->cuts, FLAT, given);
        else
            cuts_set_floor(&node->cuts, slope, derived);
    }
    return true;
}
